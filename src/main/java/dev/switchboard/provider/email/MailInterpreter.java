package dev.switchboard.provider.email;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.Stubref;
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

/** Converts a parsed mail to a message, by finding its author, its thread and its origin. */
final class MailInterpreter {
  private final Profile<EmailSettings> profile;
  private final EnvelopedMail enveloped;
  private final Mail mail;
  private final MailAddress author;
  private final Origin origin;
  private final List<Stubref> addressedStubs;

  MailInterpreter(Profile<EmailSettings> profile, EnvelopedMail enveloped, CopyLimit limit)
      throws UnreadableMail {
    this.profile = profile;
    this.enveloped = enveloped;
    this.mail = enveloped.mail();
    Origin marked = Origin.of(mail, enveloped.returnPath());
    Optional<MailAddress> named = author(profile.settings(), enveloped);
    this.addressedStubs =
        profile.settings().stubAddresses() ? addressedStubs(enveloped) : List.of();
    limit.check(addressedStubs.size(), mail);
    boolean bounce = marked == Origin.BOUNCE;
    if (named.isEmpty()
        && !bounce
        && addressedStubs.isEmpty()
        && profile.settings().defaultStubref() == null
        && !ThreadIds.refersToThread(enveloped)) {
      throw new UnreadableMail(
          "The mail names no sender (in From, Sender, Reply-To or its envelope), and no thread or"
              + " stub.");
    }
    this.author = named.orElse(new MailAddress(bounce ? "mailer-daemon" : "", null));
    // The mailbox's own automatic mail counts as an auto-reply, because an answer would loop.
    boolean own = author.address().equalsIgnoreCase(profile.settings().address());
    this.origin =
        marked == Origin.AUTOMATED && own && Origin.isAutoSubmitted(mail.headers())
            ? Origin.AUTO_REPLY
            : marked;
  }

  List<Stubref> addressedStubs() {
    return addressedStubs;
  }

  /** The attachments are the stored copies of the mail's files, in the same order. */
  ParsedItem.Message toMessage(List<Attachment> attachments, String digest) throws IOException {
    Content.Builder builder = new Content.Builder();
    builder.type = MessageType.EMAIL;
    builder.fromName = author.name();
    builder.subject = mail.subject();
    builder.text = ReplyExtractor.of(mail.bodies(), mail.subject());
    builder.attachments = attachments;
    builder.providerMessageId =
        mail.messageId() == null ? null : ThreadIds.ref(mail.messageId()).id();
    builder.replyTo = mail.ancestors().stream().findFirst().map(ThreadIds::ref).orElse(null);
    builder.automated = origin != Origin.PERSON;
    builder.sentAt = mail.date();
    Content content = builder.sentBy(author.address());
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
            ThreadIds.of(
                enveloped,
                bounce == null ? null : bounce.originalMessageId(),
                profile.settings().stubAddresses() ? digest : null)),
        new RoutableMessage(
            content, author.address(), addressedStubs.stream().findFirst().orElse(null), automatic),
        EmailData.of(enveloped, content, bounce),
        /* opensWindow= */ false,
        automatic == null
            ? ThreadHead.of(mail).asContext()
            : ParsedItem.ReplyContextUpdate.UNCHANGED,
        bounce == null ? null : BounceReports.failure(mail, bounce));
  }

  /** To and Cc count if there is no envelope, as a catch-all mailbox logs only its own address. */
  private static List<Stubref> addressedStubs(EnvelopedMail enveloped) {
    Mail mail = enveloped.mail();
    List<List<MailAddress>> candidates =
        enveloped.hasEnvelope()
            ? List.of(enveloped.recipients())
            : List.of(enveloped.recipients(), mail.to(), mail.cc());
    return candidates.stream()
        .flatMap(List::stream)
        .flatMap(recipient -> Stubref.parse(recipient.localPart()).stream())
        .filter(Stubref::isDated)
        .distinct()
        .toList();
  }

  private static Optional<MailAddress> author(EmailSettings settings, EnvelopedMail enveloped) {
    Headers headers = enveloped.mail().headers();
    MailAddress from = enveloped.mail().from();
    if (from != null && settings.relaysAs(from.address())) {
      // Unless a mailing list relayed the mail, Reply-To is the address from our own outgoing mail.
      boolean viaList =
          headers.has("list-id") || (from.name() != null && from.name().contains(" via "));
      return first(headers, "x-original-from", "x-original-sender")
          .or(() -> viaList ? first(headers, "reply-to") : Optional.empty())
          .or(() -> Optional.of(from));
    }
    if (from != null && from.hasDomain()) {
      return Optional.of(from);
    }
    String returnPath = requireNonNullElse(enveloped.returnPath(), "");
    return first(headers, "sender", "reply-to")
        .or(() -> MailAddress.list(returnPath).stream().filter(MailAddress::hasDomain).findFirst())
        .or(() -> Optional.ofNullable(from));
  }

  private static Optional<MailAddress> first(Headers headers, String... names) {
    return Stream.of(names)
        .flatMap(name -> headers.addresses(name).stream())
        .filter(MailAddress::hasDomain)
        .findFirst();
  }
}
