package dev.switchboard.provider.email.smtp;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.channel.send.Fault;
import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.RefusalStreaks;
import dev.switchboard.channel.send.SendCall;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileType;
import dev.switchboard.profile.RenewedSecrets;
import dev.switchboard.provider.email.AccessTokens;
import dev.switchboard.provider.email.EmailChannel;
import dev.switchboard.provider.email.settings.EmailSettings;
import dev.switchboard.provider.email.settings.OAuth2;
import dev.switchboard.provider.email.settings.SmtpSettings;
import jakarta.inject.Singleton;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends through a profile's SMTP server. */
@Singleton
final class EmailSender implements Sender<EmailSettings> {
  /** Microsoft 365 allows a mailbox three connections. */
  private static final int CONNECTIONS = 3;

  private static final int DEFAULT_RATE = 10;

  /** Exchange replies with the Message-ID that it gave the mail, and SES with its local part. */
  private static final Pattern BRACKETED_ID =
      Pattern.compile("<[^<>\\s@]{1,200}+@[^<>\\s@]{1,200}+>");

  private static final Pattern SES_ID = Pattern.compile("250 Ok ([\\w-]{20,200})\\s*");

  private final EmailChannel channel;
  private final StoredFiles files;
  private final RenewedSecrets secrets;
  private final Duration timeout;
  private final Workers closer = new Workers("smtp-closer", 1);
  private final Map<ProfileId, CachedServer> servers = new ConcurrentHashMap<>();
  private final RefusalStreaks relayDenials = new RefusalStreaks();

  private record CachedServer(long profileVersion, SmtpServer server) {}

  EmailSender(
      EmailChannel channel, StoredFiles files, RenewedSecrets secrets, SwitchboardConfig config) {
    this.channel = channel;
    this.files = files;
    this.secrets = secrets;
    // A server may scan a mail before it answers.
    this.timeout = config.sending().timeout().multipliedBy(2);
  }

  @Override
  public ProfileType<EmailSettings> type() {
    return channel;
  }

  @Override
  public String platform() {
    return "email";
  }

  @Override
  public String profileField() {
    return "mailbox_name";
  }

  @Override
  public Escaping escaping(String field, JsonNode platform) {
    return field.equals("html") ? Escaping.HTML : Escaping.NONE;
  }

  @Override
  public MessageDraft compose(EmailSettings settings, ObjectNode given) {
    EmailFields fields = JsonBinder.bind(given, EmailFields.class);
    List<OutboundFile> attachments = new ArrayList<>();
    for (OutboundFile.Reference file : fields.attachments()) {
      String field = "attachments[" + attachments.size() + "]";
      Check.required(file.fileuuid(), field + ".fileuuid");
      attachments.add(file.resolve(files, field));
    }
    return new EmailDraft(
        fields, attachments, EmailFields.address(settings.address(), profileField()));
  }

  @Override
  public Optional<String> whyCannotSend(EmailSettings settings) {
    return settings.smtp() == null
        ? Optional.of("The profile has no smtp server.")
        : Optional.empty();
  }

  @Override
  public RateLimit rateLimit(EmailSettings settings) {
    return new RateLimit(
        requireNonNullElse(settings.messagesPerSecond(), DEFAULT_RATE), CONNECTIONS);
  }

  @Override
  public SendOutcome send(Profile<EmailSettings> profile, SendCall call) {
    OutgoingMail mail = OutgoingMail.read(call.part());
    Optional<SendOutcome> missing =
        mail.attachments().stream().flatMap(file -> file.whyMissing(files).stream()).findFirst();
    if (missing.isPresent()) {
      return missing.get();
    }
    String from = EmailFields.address(profile.settings().address(), "address");
    SmtpServer server = server(profile, from);
    SmtpConnection connection = new SmtpConnection(server.session);
    try {
      MimeMessage mime = mail.toMime(server.session, from, call.to(), files);
      List<String> recipients =
          Stream.of(List.of(call.to()), mail.cc(), mail.bcc())
              .flatMap(List::stream)
              .distinct()
              .toList();
      connection = server.open(connection, from);
      List<String> deferred =
          connection.submit(mime, recipients, mail.original() == null ? call.to() : null);
      SendOutcome accepted =
          accepted(
              mail,
              String.valueOf(connection.getLastServerResponse()),
              Stream.concat(Stream.of(from), recipients.stream()).toList(),
              deferred.isEmpty() ? null : mail.deferredFor(deferred, call.to()));
      server.release(connection);
      relayDenials.end(profile.id());
      return accepted;
    } catch (MessagingException | IOException | RuntimeException e) {
      SendOutcome outcome = failed(profile.id(), call.to(), e, connection);
      SmtpServer.close(connection);
      return outcome;
    }
  }

  private SendOutcome failed(
      ProfileId profile, String to, Exception failure, SmtpConnection connection) {
    SmtpReply denial = connection.decisiveRefusal().filter(SmtpReply::deniesRelaying).orElse(null);
    if (denial != null) {
      relayDenials.add(profile, to);
      if (relayDenials.concernsAll(profile)) {
        return denial.outcome(Fault.ACCOUNT);
      }
    }
    return SmtpErrors.outcome(failure, connection);
  }

  @Override
  public MessagePreview preview(JsonNode part) {
    return OutgoingMail.read(part).preview();
  }

  /** Connects and signs in. The trial then uses the same connection. */
  @Override
  public Optional<SendOutcome.Retry> probe(Profile<EmailSettings> profile) {
    String from = EmailFields.address(profile.settings().address(), "address");
    SmtpServer server = server(profile, from);
    SmtpConnection connection = new SmtpConnection(server.session);
    try {
      server.release(server.open(connection, from));
      return Optional.empty();
    } catch (MessagingException | IOException e) {
      SendOutcome outcome = SmtpErrors.outcome(e, connection);
      SmtpServer.close(connection);
      return outcome.outage();
    }
  }

  private SendOutcome accepted(
      OutgoingMail mail,
      String reply,
      List<String> envelope,
      SendOutcome.@Nullable DeferredCopy deferred) {
    String ownId = "<" + mail.messageId() + ">";
    Matcher ses = SES_ID.matcher(reply);
    Matcher bracketed = BRACKETED_ID.matcher(reply);
    String relayId =
        ses.matches()
            ? "<" + ses.group(1) + "@email.amazonses.com>"
            : bracketed.find() ? Text.clean(bracketed.group()) : ownId;
    // Some servers put an address in brackets there, and as an id it would merge unrelated threads.
    boolean isId =
        !relayId.equals(ownId)
            && envelope.stream()
                .noneMatch(address -> relayId.equalsIgnoreCase("<" + address + ">"));
    // The mail's own id goes on naming the original, and not a deferred copy.
    List<String> ownIds = mail.original() == null ? List.of(ownId) : List.of();
    return new SendOutcome.Accepted(
        Stream.concat(ownIds.stream(), isId ? Stream.of(relayId) : Stream.empty()).toList(),
        isId ? channel.identifierOfMessage(relayId).stream().toList() : List.of(),
        /* sent= */ true,
        /* moved= */ false,
        deferred);
  }

  /** Returns the profile's server. Saving the profile replaces it, and so its connections. */
  private SmtpServer server(Profile<EmailSettings> profile, String from) {
    return servers
        .compute(
            profile.id(),
            (id, cached) ->
                cached != null && cached.profileVersion() == profile.version()
                    ? cached
                    : newServer(profile, from))
        .server();
  }

  private CachedServer newServer(Profile<EmailSettings> profile, String from) {
    SmtpSettings smtp = requireNonNull(profile.settings().smtp());
    Function<OAuth2, AccessTokens> tokens =
        oauth2 -> new AccessTokens(oauth2, secrets, profile, "smtp");
    return new CachedServer(profile.version(), new SmtpServer(smtp, from, timeout, closer, tokens));
  }
}
