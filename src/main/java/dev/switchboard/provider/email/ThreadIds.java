package dev.switchboard.provider.email;

import dev.switchboard.message.Identifier;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.platform.api.Check;
import dev.switchboard.provider.email.formats.EnvelopedMail;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailAddress;
import dev.switchboard.provider.email.mime.MessageIds;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The identifiers of a thread: its sessionuuid, and the Message-IDs of the mails in it. */
final class ThreadIds {
  private static final int MAX_CANDIDATES = 100;

  /** The dashes are optional, because the local part of an address has only 64 characters. */
  private static final Pattern SESSION =
      Pattern.compile(
          "(\\p{XDigit}{8})-?(\\p{XDigit}{4})-?(\\p{XDigit}{4})-?(\\p{XDigit}{4})-?(\\p{XDigit}{12})");

  private ThreadIds() {}

  /** Parses a peer given to the API, which is a sessionuuid or a Message-ID. */
  static Identifier typed(String typed) {
    String peer = typed.strip();
    if (peer.contains("@") || peer.contains("<")) {
      return typedMessageId(peer, "peer");
    }
    Check.length(peer, 128, "peer");
    return session(peer).orElse(Identifier.exact(peer));
  }

  static Identifier typedMessageId(String typed, String field) {
    List<String> ids = MessageIds.in(typed);
    Check.that(ids.size() == 1, field, "must be one Message-ID, such as <1234@example.com>");
    return message(ids.get(0));
  }

  static MessageRef ref(String messageId) {
    return ref(message(messageId));
  }

  static MessageRef ref(Identifier message) {
    return new MessageRef(message.value(), message.canonical());
  }

  /** Returns true if the mail refers to an earlier mail or was sent to a reply address. */
  static boolean refersToThread(EnvelopedMail enveloped) {
    return !enveloped.mail().ancestors().isEmpty() || !replyAddressIds(enveloped).isEmpty();
  }

  /**
   * Lists the ids that may find the thread, best first: digest, reply address, In-Reply-To,
   * References.
   *
   * @param digest is given if more copies of the mail may be routed, which must share its thread
   */
  static PeerIdentifiers of(
      EnvelopedMail enveloped, @Nullable String bouncedId, @Nullable String digest) {
    Mail mail = enveloped.mail();
    List<Identifier> ancestors = ancestors(mail, bouncedId);
    List<Identifier> candidates = new ArrayList<>(replyAddressIds(enveloped));
    candidates.addAll(ancestors);
    // An id without a domain is looked up but not stored, because unrelated senders may share it.
    List<Identifier> qualified = ancestors.stream().filter(id -> id.value().contains("@")).toList();
    List<Identifier> toStore = new ArrayList<>(qualified);
    if (digest != null) {
      Identifier sameMail = Identifier.exact("sha256:" + digest);
      candidates.add(0, sameMail);
      toStore.add(sameMail);
    }
    List<Identifier> reservedForThis = List.of();
    if (mail.messageId() != null) {
      // The mail's own id is not looked up, because programs reuse ids. But if a reply arrived
      // first, it has reserved the id, and the mail joins that reply's thread.
      reservedForThis = List.of(awaited(message(mail.messageId())));
      candidates.addAll(reservedForThis);
      toStore.add(message(mail.messageId()));
    }
    return PeerIdentifiers.firstKnownOf(UUID.randomUUID().toString(), candidates, toStore)
        .reserving(
            qualified.isEmpty() ? List.of() : List.of(awaited(qualified.get(qualified.size() - 1))),
            reservedForThis);
  }

  /** Of a very long list of ancestors, this keeps the nearest ones and the first mail. */
  private static List<Identifier> ancestors(Mail mail, @Nullable String bouncedId) {
    List<String> ids = new ArrayList<>(mail.ancestors());
    if (bouncedId != null && !ids.contains(bouncedId)) {
      ids.add(0, bouncedId);
    }
    if (ids.size() > MAX_CANDIDATES) {
      ids.subList(MAX_CANDIDATES - 1, ids.size() - 1).clear();
    }
    return ids.stream().map(ThreadIds::message).toList();
  }

  /** A reply address is {@code help+<sessionuuid>@example.com}. */
  private static List<Identifier> replyAddressIds(EnvelopedMail enveloped) {
    return Stream.of(enveloped.recipients(), enveloped.mail().to(), enveloped.mail().cc())
        .flatMap(List::stream)
        .map(MailAddress::localPart)
        .filter(local -> local.contains("+"))
        .flatMap(local -> session(local.substring(local.lastIndexOf('+') + 1)).stream())
        .distinct()
        .limit(MAX_CANDIDATES)
        .toList();
  }

  private static Optional<Identifier> session(String text) {
    Matcher uuid = SESSION.matcher(text.toLowerCase(Locale.ROOT));
    return uuid.matches()
        ? Optional.of(Identifier.exact(uuid.replaceFirst("$1-$2-$3-$4-$5")))
        : Optional.empty();
  }

  /** Amazon SES tells a sender only the local part of the Message-ID that it puts on a mail. */
  private static Identifier message(String id) {
    int at = id.lastIndexOf('@');
    boolean relayed = at > 0 && id.endsWith(".amazonses.com");
    return new Identifier("<" + id + ">", "<" + (relayed ? id.substring(0, at) : id) + ">");
  }

  /** A reply reserves this identifier for its thread's first mail, which may arrive later. */
  private static Identifier awaited(Identifier message) {
    return new Identifier(message.value(), message.canonical() + " awaited");
  }
}
