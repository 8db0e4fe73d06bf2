package dev.switchboard.provider.whatsapp.send;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.channel.send.Fault;
import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.PayloadChecks;
import dev.switchboard.channel.send.RefusalStreaks;
import dev.switchboard.channel.send.SendCall;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.SendReference;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.OutgoingHttp;
import dev.switchboard.platform.http.SendResult;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileType;
import dev.switchboard.provider.whatsapp.MetaErrors;
import dev.switchboard.provider.whatsapp.WhatsAppChannel;
import dev.switchboard.provider.whatsapp.WhatsAppSettings;
import jakarta.inject.Singleton;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Sends through the Cloud API. */
@Singleton
final class WhatsAppSender implements Sender<WhatsAppSettings> {
  private static final int DEFAULT_RATE = 80;

  private final WhatsAppChannel channel;
  private final OutgoingHttp http;
  private final StoredFiles files;
  private final RefusalStreaks serverErrors = new RefusalStreaks();

  WhatsAppSender(WhatsAppChannel channel, OutgoingHttp http, StoredFiles files) {
    this.channel = channel;
    this.http = http;
    this.files = files;
  }

  @Override
  public ProfileType<WhatsAppSettings> type() {
    return channel;
  }

  @Override
  public String platform() {
    return "meta_whatsapp";
  }

  @Override
  public String profileField() {
    return "whatsapp_profile_name";
  }

  @Override
  public MessageDraft compose(WhatsAppSettings settings, ObjectNode given) {
    WhatsAppFields fields = JsonBinder.bind(given, WhatsAppFields.class);
    List<WhatsAppPart> parts =
        new WhatsAppComposer(fields, settings.templateLanguage(), files).parts();
    MessageDraft.Prepared prepared =
        MessageDraft.Prepared.of(parts.stream().map(WhatsAppPart::stored).toList());
    boolean interactive = parts.stream().anyMatch(part -> part.type().equals("interactive"));
    return new MessageDraft() {
      @Override
      public Identifier recipient(String typed) {
        Identifier id = channel.identifier(typed);
        if (interactive && Recipients.isGroup(id.value())) {
          throw RequestException.invalid(
              "peer", whyNotNew(id).orElse("is a group, and groups take no buttons or lists"));
        }
        return id;
      }

      @Override
      public Optional<String> whyNotNew(Identifier recipient) {
        return Recipients.whyNotNew(recipient.value());
      }

      @Override
      public boolean needsWindow() {
        return fields.messageType() != WhatsAppFields.Type.TEMPLATE;
      }

      @Override
      public boolean allStatuses() {
        return fields.enableAdditionalStatusMessages()
            || Boolean.TRUE.equals(fields.params().enableAdditionalStatusMessages());
      }

      @Override
      public Prepared prepare(String peer, @Nullable String replyContext) {
        return prepared;
      }
    };
  }

  @Override
  public Optional<JsonNode> interactionRequest(WhatsAppSettings settings) {
    String name =
        requireNonNullElse(
            PayloadChecks.unlessBlank(settings.interactionRequestTemplate()),
            "general_interaction_request");
    return Optional.of(
        WhatsAppPart.of(
                "template", Template.interactionRequest(name).forMeta(settings.templateLanguage()))
            .stored());
  }

  @Override
  public Optional<String> whyCannotSend(WhatsAppSettings settings) {
    return settings.whyOffline();
  }

  @Override
  public RateLimit rateLimit(WhatsAppSettings settings) {
    return RateLimit.ofCalls(requireNonNullElse(settings.messagesPerSecond(), DEFAULT_RATE));
  }

  @Override
  public SendOutcome send(Profile<WhatsAppSettings> profile, SendCall call) {
    WhatsAppPart part = WhatsAppPart.read(call.part());
    OutboundFile upload = part.upload();
    return upload == null
        ? post(profile, part, call)
        : upload.withBytes(files, bytes -> uploadAndPost(profile, part, call, bytes));
  }

  private SendOutcome uploadAndPost(
      Profile<WhatsAppSettings> profile, WhatsAppPart part, SendCall call, InputStream bytes) {
    WhatsAppSettings settings = profile.settings();
    OutboundFile upload = requireNonNull(part.upload());
    ObjectNode form = newRequest().put("type", upload.contentType());
    SendResult result =
        http.send(prepare(settings, "media").multipart(form, upload.asUpload("file", bytes)));
    if (result instanceof SendResult.Answered answer
        && answer.status() == 200
        && answer.body().hasNonNull("id")) {
      ((ObjectNode) part.content()).put("id", answer.body().get("id").asText());
      return post(profile, part, call);
    }
    // An upload alone reaches nobody, so it is safe to repeat even if it may have succeeded.
    SendOutcome outcome = refusal(profile.id(), call, result);
    return outcome instanceof SendOutcome.Unknown unknown
        ? Fault.PROVIDER.outcome(unknown.error())
        : outcome;
  }

  @Override
  public SendOutcome classifyReportedError(ProviderError error) {
    return (error.code() == null ? Fault.MESSAGE : MetaErrors.faultOf(error.code())).outcome(error);
  }

  /** Reads the number's id. A refusal passes too, because it shows that Meta answers. */
  @Override
  public Optional<SendOutcome.Retry> probe(Profile<WhatsAppSettings> profile) {
    WhatsAppSettings settings = profile.settings();
    SendResult result =
        http.send(
            authorized(
                HttpCall.get(settings.graph(settings.phoneNumberId(), "?fields=id")), settings));
    if (!(result instanceof SendResult.Answered answer)) {
      return SendOutcome.unanswered((SendResult.Unanswered) result).outage();
    }
    return answer.status() / 100 == 2
        ? Optional.empty()
        : MetaErrors.faultOf(answer)
            .outcome(MetaErrors.errorOf(answer), answer.retryAfter())
            .outage();
  }

  /** Meta fetches and converts a file after it has answered, and meanwhile delivers later texts. */
  @Override
  public boolean canBeOvertaken(JsonNode part) {
    return WhatsAppPart.read(part).hasMedia();
  }

  @Override
  public boolean forbidsAnotherRequest(ProviderError error) {
    return MetaErrors.forbidsAnotherTemplate(error);
  }

  @Override
  public MessagePreview preview(JsonNode part) {
    return WhatsAppPart.read(part).preview();
  }

  private SendOutcome post(Profile<WhatsAppSettings> profile, WhatsAppPart part, SendCall call) {
    WhatsAppSettings settings = profile.settings();
    ObjectNode message = newRequest();
    String address = Recipients.address(message, call);
    message.put("type", part.type()).set(part.type(), part.content());
    if (settings.messagingAccountId() != null) {
      message.put("messaging_account_id", settings.messagingAccountId().strip());
    }
    // A status links the id in its reference, and a number that was not called may be a stranger's.
    SendReference reference =
        Recipients.isNumber(call.to()) ? call.reference().sentTo(address) : call.reference();
    message.put("biz_opaque_callback_data", reference.text());
    SendResult result = http.send(prepare(settings, "messages").json(Json.write(message)));
    if (result instanceof SendResult.Answered answer && answer.status() / 100 == 2) {
      String id = UntrustedJsonReader.text(answer.body().path("messages").path(0), "id");
      if (id != null) {
        serverErrors.end(profile.id());
        List<Identifier> aliases =
            Recipients.isGroup(call.to())
                ? List.of()
                : channel.identifiersOf(answer.body().path("contacts").path(0));
        return new SendOutcome.Accepted(List.of(id), aliases, /* sent= */ false);
      }
    }
    return refusal(profile.id(), call, result);
  }

  private static ObjectNode newRequest() {
    return Json.MAPPER.createObjectNode().put("messaging_product", "whatsapp");
  }

  private SendOutcome refusal(ProfileId profile, SendCall call, SendResult result) {
    if (!(result instanceof SendResult.Answered answer)) {
      return SendOutcome.unanswered((SendResult.Unanswered) result);
    }
    Fault fault = MetaErrors.faultOf(answer);
    if (fault == Fault.MESSAGE_FOR_NOW && answer.status() >= 500) {
      serverErrors.add(profile, call.to());
      fault = serverErrors.concernsAll(profile) ? Fault.PROVIDER : fault;
    }
    return fault.outcome(MetaErrors.errorOf(answer), answer.retryAfter());
  }

  private static HttpCall prepare(WhatsAppSettings settings, String edge) {
    return authorized(
        HttpCall.post(settings.graph(settings.phoneNumberId(), "/" + edge)), settings);
  }

  private static HttpCall authorized(HttpCall call, WhatsAppSettings settings) {
    return call.bearer(requireNonNull(settings.accessToken()).reveal().strip());
  }
}
