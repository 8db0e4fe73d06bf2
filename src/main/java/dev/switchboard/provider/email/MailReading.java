package dev.switchboard.provider.email;

import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.StatusReport;
import dev.switchboard.message.Stubref;
import dev.switchboard.message.Text;
import dev.switchboard.profile.Profile;
import dev.switchboard.provider.email.automatic.Bounce;
import dev.switchboard.provider.email.automatic.Origin;
import dev.switchboard.provider.email.formats.EnvelopedMail;
import dev.switchboard.provider.email.mime.Headers;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailAddress;
import dev.switchboard.provider.email.mime.UnreadableMail;
import dev.switchboard.provider.email.reply.ReplyExtractor;
import dev.switchboard.provider.email.settings.EmailSettings;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts a mail into the words that all channels share. */
final class MailReading {
  private final Profile<EmailSettings> profile;
  private final EnvelopedMail delivery;
  private final Mail mail;
  private final MailAddress author;
  private final Origin origin;
  private final @Nullable Stubref addressedStub;

  MailReading(Profile<EmailSettings> profile, EnvelopedMail delivery) throws UnreadableMail {
    this.profile = profile;
    this.delivery = delivery;
    this.mail = delivery.mail();
    Origin marked = Origin.of(mail, delivery.returnPath());
    Optional<MailAddress> named = author(profile.settings(), delivery);
    this.addressedStub = profile.settings().stubAddresses() ? addressedStub(delivery) : null;
    boolean bounce = marked == Origin.BOUNCE;
    if (named.isEmpty()
        && !bounce
        && addressedStub == null
        && profile.settings().defaultStubref() == null
        && !ThreadIds.hasClues(delivery)) {
      throw new UnreadableMail(
          "The mail names no sender (in From, Sender, Reply-To or its envelope), and no thread or"
              + " stub.");
    }
    this.author = named.orElse(new MailAddress(bounce ? "mailer-daemon" : "", null));
    // The mailbox's own automatic mail, come back to it, would start a loop.
    boolean own = author.address().equalsIgnoreCase(profile.settings().address());
    this.origin =
        marked == Origin.AUTOMATED && own && Origin.isAutoSubmitted(mail.headers())
            ? Origin.AUTO_REPLY
            : marked;
  }

  /** The attachments are the mail's own, in order, once stored. */
  ParsedItem.Message with(List<Attachment> attachments) throws IOException {
    Content.Builder draft = new Content.Builder();
    draft.type = MessageType.EMAIL;
    draft.fromName = author.name();
    draft.subject = mail.subject();
    draft.text = ReplyExtractor.of(mail.bodies(), mail.subject());
    draft.attachments = attachments;
    draft.providerMessageId =
        mail.messageId() == null ? null : ThreadIds.ref(mail.messageId()).id();
    draft.replyTo = mail.ancestors().stream().findFirst().map(ThreadIds::ref).orElse(null);
    draft.automated = origin != Origin.PERSON;
    draft.sentAt = mail.date();
    Content content = draft.sentBy(author.address());
    Bounce bounce = origin == Origin.BOUNCE ? Bounce.of(mail) : null;
    String automatic =
        switch (origin) {
          case BOUNCE -> "bounce";
          case AUTO_REPLY -> "auto_reply";
          case PERSON, AUTOMATED -> null;
        };
    return new ParsedItem.Message(
        PeerLookup.of(
            profile.id(),
            ThreadIds.of(delivery, bounce == null ? null : bounce.originalMessageId())),
        new RoutableMessage(content, author.address(), addressedStub, automatic),
        EmailData.of(delivery, content, bounce),
        false,
        automatic == null ? ThreadHead.of(mail).asContext() : ParsedItem.ReplyContext.UNCHANGED,
        bounce == null ? null : failure(bounce));
  }

  /**
   * Null for a notice of delay or of success, and for a bounce that does not say what it is about.
   */
  private static @Nullable StatusReport failure(Bounce bounce) {
    boolean failed =
        bounce.action() == null
            ? bounce.status() == null || bounce.status().startsWith("5")
            : bounce.action().equals("failed");
    if (!failed || bounce.originalMessageId() == null) {
      return null;
    }
    String title =
        "The mail"
            + (bounce.recipient() == null ? "" : " to " + bounce.recipient())
            + " bounced"
            + (bounce.status() == null ? "." : " with status " + bounce.status() + ".");
    return new StatusReport(
        "failed",
        ThreadIds.ref(bounce.originalMessageId()),
        null,
        new ProviderError(
            null,
            Text.clean(title),
            bounce.diagnostic() == null ? null : Text.clean(bounce.diagnostic())));
  }

  /** With no envelope To and Cc count too: a catch-all notes only its own mailbox's address. */
  private static @Nullable Stubref addressedStub(EnvelopedMail delivery) {
    Mail mail = delivery.mail();
    List<List<MailAddress>> candidates =
        delivery.hasEnvelope()
            ? List.of(delivery.recipients())
            : List.of(delivery.recipients(), mail.to(), mail.cc());
    return candidates.stream()
        .flatMap(List::stream)
        .flatMap(recipient -> Stubref.parse(recipient.localPart()).stream())
        .filter(Stubref::isDated)
        .findFirst()
        .orElse(null);
  }

  private static Optional<MailAddress> author(EmailSettings settings, EnvelopedMail delivery) {
    Headers headers = delivery.mail().headers();
    MailAddress from = delivery.mail().from();
    if (from != null && settings.relaysAs(from.address())) {
      // Without a list's marks, Reply-To is only where our own mail asks for answers.
      boolean viaList =
          headers.has("list-id") || (from.name() != null && from.name().contains(" via "));
      return first(headers, "x-original-from", "x-original-sender")
          .or(() -> viaList ? first(headers, "reply-to") : Optional.empty())
          .or(() -> Optional.of(from));
    }
    if (from != null && from.hasDomain()) {
      return Optional.of(from);
    }
    String returnPath = delivery.returnPath();
    return first(headers, "sender", "reply-to")
        .or(
            () ->
                MailAddress.list(returnPath == null ? "" : returnPath).stream()
                    .filter(MailAddress::hasDomain)
                    .findFirst())
        .or(() -> Optional.ofNullable(from));
  }

  private static Optional<MailAddress> first(Headers headers, String... names) {
    return Stream.of(names)
        .flatMap(name -> headers.addresses(name).stream())
        .filter(MailAddress::hasDomain)
        .findFirst();
  }
}
