package dev.switchboard.outbound.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.Channel;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.Text;
import dev.switchboard.outbound.api.PlatformMessage.Recipient;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSnapshot;
import jakarta.inject.Singleton;
import jakarta.validation.constraints.Pattern;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Interpolates a request and checks all of it, before anything is queued. */
@Singleton
final class NotificationRequestReader {
  private static final String SESSION = "stubsession";

  private final Channels channels;
  private final ProfileCache profiles;
  private final Interpolator interpolator;
  private final int maxRecipients;

  record Addressee(
      @Pattern(regexp = "raw", message = "must be raw: the value is the address itself")
          @Nullable String type,
      JsonNode value,
      @Nullable String platform) {
    Addressee {
      Check.that(value != null && !value.isNull(), "value", "is required");
    }
  }

  NotificationRequestReader(
      Channels channels,
      ProfileCache profiles,
      Interpolator interpolator,
      SwitchboardConfig config) {
    this.channels = channels;
    this.profiles = profiles;
    this.interpolator = interpolator;
    this.maxRecipients = config.limits().recipients();
  }

  List<PlatformMessage> read(NotificationRequest request) {
    ProfileSnapshot snapshot = profiles.refresh().join();
    Map<String, PlatformMessage> messages = new LinkedHashMap<>();
    RequestInterpolation interpolation = new RequestInterpolation(interpolator, request.data());
    Check.that(
        request.platforms().isObject() && !request.platforms().isEmpty(),
        "platforms",
        "must be an object with one or more of " + platformNames());
    for (Map.Entry<String, JsonNode> platform : request.platforms().properties()) {
      String field = "platforms." + Text.cut(platform.getKey(), 100);
      Sender<?> sender = senderOf(platform.getKey(), field);
      Check.that(platform.getValue().isObject(), field, "must be an object");
      Supplier<PlatformMessage> read =
          () ->
              readMessage(
                  sender, interpolation.platform(sender, platform.getValue()), request, snapshot);
      messages.put(platform.getKey(), RequestException.within(field, read));
    }
    JsonNode sendTo = interpolation.field("send_to", request.sendTo(), Escaping.NONE);
    Check.that(
        sendTo.isObject(),
        "send_to",
        "must be an object, such as {\"customer\": {\"type\": \"raw\", \"value\":"
            + " \"+27820000001\"}}");
    sendTo.forEachEntry(
        (name, entry) -> {
          String field = "send_to." + Text.cut(name, 100);
          Check.that(entry.isObject(), field, "must be an object with a value");
          RequestException.within(
              field, () -> addRecipients(field, JsonBinder.bind(entry, Addressee.class), messages));
        });
    int recipients =
        messages.values().stream().mapToInt(message -> message.recipients().size()).sum();
    Check.that(recipients > 0, "send_to", "must name at least one recipient");
    Check.that(recipients <= maxRecipients, "send_to", tooMany());
    for (PlatformMessage message : messages.values()) {
      Check.that(
          message.session().sessionuuid() == null || message.recipients().size() <= 1,
          message.sessionuuidField(),
          "continues one thread, so it takes one recipient; put the others in cc");
    }
    return List.copyOf(messages.values());
  }

  private Sender<?> senderOf(String platform, String field) {
    String unknown = "is not a known platform; the platforms are ";
    return senders()
        .filter(known -> known.platform().equals(platform))
        .findFirst()
        .orElseThrow(() -> RequestException.invalid(field, unknown + platformNames()));
  }

  private PlatformMessage readMessage(
      Sender<?> sender, ObjectNode fields, NotificationRequest request, ProfileSnapshot snapshot) {
    Senders.ProfileSender<?> profileSender =
        profile(sender, fields.path(sender.profileField()), snapshot);
    profileSender
        .whyCannotSend()
        .ifPresent(
            reason -> {
              throw RequestException.invalid(
                  sender.profileField(),
                  "names a profile that only receives. " + reason.replaceFirst("\\.$", ""));
            });
    JsonNode given =
        fields.hasNonNull(SESSION) ? fields.get(SESSION) : Json.MAPPER.createObjectNode();
    Check.that(given.isObject(), SESSION, "must be an object");
    SessionFields session =
        RequestException.within(SESSION, () -> JsonBinder.bind(given, SessionFields.class));
    Channel<?> channel = channels.get(sender.type().channel());
    if (session.sessionuuid() != null && !channel.hasThreads()) {
      throw RequestException.invalid(
          SESSION + ".sessionuuid", "is only for " + channelsWithThreads());
    }
    SendOptions.Routing routing =
        RequestException.within(SESSION, () -> session.routing(request.stubref(), channel));
    fields.remove(List.of(sender.profileField(), SESSION, "enable_lids"));
    return new PlatformMessage(
        channel,
        profileSender,
        profileSender.compose(fields),
        session,
        routing,
        new LinkedHashMap<>());
  }

  private static Senders.ProfileSender<?> profile(
      Sender<?> sender, JsonNode named, ProfileSnapshot snapshot) {
    String channel = sender.type().channel();
    String name = named.asText();
    if (named.isMissingNode() || named.isNull()) {
      List<String> all = snapshot.all(sender.type()).map(Profile::name).toList();
      Check.that(
          all.size() == 1,
          sender.profileField(),
          "is required, since there are " + all.size() + " " + channel + " profiles");
      name = all.get(0);
    }
    String unknown = "names no profile; create it with PUT /api/v1/profiles/" + channel + "/{name}";
    return Senders.find(sender, snapshot, name)
        .orElseThrow(() -> RequestException.invalid(sender.profileField(), unknown));
  }

  /** Adds the recipients of one entry of {@code send_to} to their platform's message. */
  private PlatformMessage addRecipients(
      String entry, Addressee addressee, Map<String, PlatformMessage> messages) {
    PlatformMessage message =
        addressee.platform() == null && messages.size() == 1
            ? messages.values().iterator().next()
            : messages.get(addressee.platform());
    if (message == null) {
      throw RequestException.invalid(
          "platform",
          "must say which of the given platforms this is for: "
              + String.join(", ", messages.keySet()));
    }
    boolean several = addressee.value().isArray();
    List<JsonNode> values =
        several ? addressee.value().valueStream().toList() : List.of(addressee.value());
    Check.that(values.size() <= maxRecipients, "value", tooMany());
    for (int i = 0; i < values.size(); i++) {
      String field = several ? "value[" + i + "]" : "value";
      JsonNode value = values.get(i);
      Check.that(
          (value.isTextual() || value.isIntegralNumber()) && !value.asText().isBlank(),
          field,
          "must be an address");
      try {
        Identifier recipient = message.draft().recipient(value.asText());
        message
            .recipients()
            .putIfAbsent(recipient.canonical(), new Recipient(recipient, entry + "." + field));
      } catch (RequestException unreadable) {
        throw unreadable.withField(field);
      }
    }
    return message;
  }

  private String tooMany() {
    return "names more than the limit of "
        + maxRecipients
        + " recipients (SWITCHBOARD_LIMITS_RECIPIENTS)";
  }

  private Stream<Sender<?>> senders() {
    return channels.all().stream()
        .<Sender<?>>map(channel -> channels.sender(channel.channel()))
        .sorted(Comparator.comparing(Sender::platform));
  }

  private String channelsWithThreads() {
    return channels.all().stream()
        .filter(Channel::hasThreads)
        .map(Channel::channel)
        .collect(Collectors.joining(", "));
  }

  private String platformNames() {
    return senders().map(Sender::platform).collect(Collectors.joining(", "));
  }
}
