package dev.switchboard.outbound.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.Text;
import dev.switchboard.outbound.queue.SendOptions;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSnapshot;
import jakarta.inject.Singleton;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Fills in a request's templates and checks all of it, before anything is queued. */
@Singleton
final class NotificationRequestReader {
  private static final String SESSION = "stubsession";

  private final Senders senders;
  private final ProfileCache profiles;
  private final Interpolator interpolator;
  private final int mostRecipients;

  /** One platform's message, with all who are to get it. */
  record Order(
      Senders.Bound<?> via,
      MessageDraft draft,
      SessionFields session,
      SendOptions.Routing routing,
      Map<String, Recipient> recipients) {}

  /** With the field that named them. */
  record Recipient(Identifier identifier, String field) {}

  record Addressee(@Nullable String type, JsonNode value, @Nullable String platform) {
    Addressee {
      Check.that(
          type == null || type.equals("raw"),
          "type",
          "must be raw: the value is the address itself");
      Check.that(value != null && !value.isNull(), "value", "is required");
    }
  }

  NotificationRequestReader(
      Senders senders, ProfileCache profiles, Interpolator interpolator, SwitchboardConfig config) {
    this.senders = senders;
    this.profiles = profiles;
    this.interpolator = interpolator;
    this.mostRecipients = config.limits().recipients();
  }

  List<Order> read(NotificationRequest request) {
    ProfileSnapshot directory = profiles.refresh().join();
    Map<String, Order> orders = new LinkedHashMap<>();
    RequestInterpolation templating = new RequestInterpolation(interpolator, request.data());
    Check.that(
        request.platforms().isObject() && !request.platforms().isEmpty(),
        "platforms",
        "must be an object with one or more of " + platformNames());
    request
        .platforms()
        .forEachEntry(
            (name, fields) -> {
              String field = "platforms." + Text.cut(name, 100);
              Sender<?> sender =
                  senders.all().stream()
                      .filter(known -> known.platform().equals(name))
                      .findFirst()
                      .orElseThrow(
                          () ->
                              RequestException.invalid(
                                  field,
                                  "is not a known platform; the platforms are " + platformNames()));
              Check.that(fields.isObject(), field, "must be an object");
              orders.put(
                  name,
                  RequestException.within(
                      field,
                      () ->
                          order(sender, templating.platform(sender, fields), request, directory)));
            });
    JsonNode sendTo = templating.field("send_to", request.sendTo(), Escaping.NONE);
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
              field, () -> address(field, JsonBinder.bind(entry, Addressee.class), orders));
        });
    int recipients = orders.values().stream().mapToInt(order -> order.recipients().size()).sum();
    Check.that(recipients > 0, "send_to", "must name at least one recipient");
    Check.that(recipients <= mostRecipients, "send_to", tooMany());
    orders.forEach(
        (name, order) ->
            Check.that(
                order.session().sessionuuid() == null || order.recipients().size() <= 1,
                "platforms." + name + ".stubsession.sessionuuid",
                "continues one thread, so it takes one recipient; put the others in cc"));
    return List.copyOf(orders.values());
  }

  private Order order(
      Sender<?> sender, ObjectNode fields, NotificationRequest request, ProfileSnapshot directory) {
    Senders.Bound<?> via = profile(sender, fields.path(sender.profileField()), directory);
    via.whyUnable()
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
    SendOptions.Routing routing =
        RequestException.within(
            SESSION,
            () ->
                session.routing(
                    request.stubref(),
                    senders.addressing(sender.type().channel()),
                    sender.hasThreads()));
    fields.remove(List.of(sender.profileField(), SESSION, "enable_lids"));
    return new Order(via, via.compose(fields), session, routing, new LinkedHashMap<>());
  }

  private static Senders.Bound<?> profile(
      Sender<?> sender, JsonNode named, ProfileSnapshot directory) {
    String channel = sender.type().channel();
    String name = named.asText();
    if (named.isMissingNode() || named.isNull()) {
      List<String> all = directory.all(sender.type()).map(Profile::name).toList();
      Check.that(
          all.size() == 1,
          sender.profileField(),
          "is required, since there are " + all.size() + " " + channel + " profiles");
      name = all.get(0);
    }
    return Senders.bind(sender, directory, name)
        .orElseThrow(
            () ->
                RequestException.invalid(
                    sender.profileField(),
                    "names no profile; create it with PUT /api/v1/profiles/"
                        + channel
                        + "/{name}"));
  }

  /** Whoever is named twice gets it once. */
  private Order address(String entry, Addressee addressee, Map<String, Order> orders) {
    Order order =
        addressee.platform() == null && orders.size() == 1
            ? orders.values().iterator().next()
            : orders.get(addressee.platform());
    if (order == null) {
      throw RequestException.invalid(
          "platform",
          "must say which of the given platforms this is for: "
              + String.join(", ", orders.keySet()));
    }
    boolean several = addressee.value().isArray();
    List<JsonNode> values =
        several ? addressee.value().valueStream().toList() : List.of(addressee.value());
    Check.that(values.size() <= mostRecipients, "value", tooMany());
    for (int i = 0; i < values.size(); i++) {
      String field = several ? "value[" + i + "]" : "value";
      JsonNode value = values.get(i);
      Check.that(
          (value.isTextual() || value.isIntegralNumber()) && !value.asText().isBlank(),
          field,
          "must be an address");
      try {
        Identifier recipient = order.draft().recipient(value.asText());
        order
            .recipients()
            .putIfAbsent(recipient.canonical(), new Recipient(recipient, entry + "." + field));
      } catch (RequestException unreadable) {
        throw unreadable.withField(field);
      }
    }
    return order;
  }

  private String tooMany() {
    return "names more than the limit of "
        + mostRecipients
        + " recipients (SWITCHBOARD_LIMITS_RECIPIENTS)";
  }

  private String platformNames() {
    return senders.all().stream().map(Sender::platform).collect(Collectors.joining(", "));
  }
}
