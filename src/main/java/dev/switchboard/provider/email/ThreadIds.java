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

/** The names of a thread: its sessionuuid, and the Message-IDs of the mails in it. */
final class ThreadIds {
  private static final int MOST_CLUES = 100;

  /** Without dashes it leaves more of an address's 64 characters for the mailbox's name. */
  private static final Pattern SESSION =
      Pattern.compile(
          "(\\p{XDigit}{8})-?(\\p{XDigit}{4})-?(\\p{XDigit}{4})-?(\\p{XDigit}{4})-?(\\p{XDigit}{12})");

  private ThreadIds() {}

  /** A peer as the API is given it. */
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

  /** Whether the mail says that it belongs to an earlier one. */
  static boolean hasClues(EnvelopedMail delivery) {
    return !delivery.mail().ancestors().isEmpty() || !tokens(delivery).isEmpty();
  }

  /** The clues to a mail's thread, best first: the token, In-Reply-To, References. */
  static PeerIdentifiers of(EnvelopedMail delivery, @Nullable String bouncedId) {
    Mail mail = delivery.mail();
    List<Identifier> ancestors = ancestors(mail, bouncedId);
    List<Identifier> clues = new ArrayList<>(tokens(delivery));
    clues.addAll(ancestors);
    // A word without a domain may be a relay's bare id, but strangers could share it.
    List<Identifier> proper = ancestors.stream().filter(id -> id.value().contains("@")).toList();
    List<Identifier> gains = new ArrayList<>(proper);
    List<Identifier> arrived = List.of();
    if (mail.messageId() != null) {
      // Its own id is no clue, because programs reuse ids. But a reply may have overtaken it.
      arrived = List.of(awaited(message(mail.messageId())));
      clues.addAll(arrived);
      gains.add(message(mail.messageId()));
    }
    return PeerIdentifiers.traced(UUID.randomUUID().toString(), clues, gains)
        .awaiting(
            proper.isEmpty() ? List.of() : List.of(awaited(proper.get(proper.size() - 1))),
            arrived);
  }

  /** Of a very long line of ancestors, the nearest and the first. */
  private static List<Identifier> ancestors(Mail mail, @Nullable String bouncedId) {
    List<String> ids = new ArrayList<>(mail.ancestors());
    if (bouncedId != null && !ids.contains(bouncedId)) {
      ids.add(0, bouncedId);
    }
    if (ids.size() > MOST_CLUES) {
      ids.subList(MOST_CLUES - 1, ids.size() - 1).clear();
    }
    return ids.stream().map(ThreadIds::message).toList();
  }

  /** A reply address is {@code help+<sessionuuid>@example.com}. */
  private static List<Identifier> tokens(EnvelopedMail delivery) {
    return Stream.of(delivery.recipients(), delivery.mail().to(), delivery.mail().cc())
        .flatMap(List::stream)
        .map(MailAddress::localPart)
        .filter(local -> local.contains("+"))
        .flatMap(local -> session(local.substring(local.lastIndexOf('+') + 1)).stream())
        .distinct()
        .limit(MOST_CLUES)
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

  /** The first mail of a thread, as a reply names it. */
  private static Identifier awaited(Identifier message) {
    return new Identifier(message.value(), message.canonical() + " awaited");
  }
}
