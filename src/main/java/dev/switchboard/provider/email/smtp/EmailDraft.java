package dev.switchboard.provider.email.smtp;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.message.Identifier;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.ThreadHead;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A checked mail, which takes its place in a thread when it is queued. */
record EmailDraft(EmailFields fields, List<OutboundFile> attachments, String mailbox)
    implements MessageDraft {
  private static final int LONGEST_LOCAL_PART = 64;

  /** From 1601, where Windows counts from, to 1970. */
  private static final long WINDOWS_EPOCH_MILLIS = 11_644_473_600_000L;

  @Override
  public Identifier recipient(String typed) {
    String address = EmailFields.address(typed, "peer");
    return new Identifier(address, address.toLowerCase(Locale.ROOT));
  }

  @Override
  public Prepared prepare(String sessionuuid, @Nullable String replyContext) {
    ThreadHead before =
        replyContext == null
            ? new ThreadHead("", List.of(), null)
            : Json.read(replyContext, ThreadHead.class);
    boolean continues = !before.subject().isEmpty();
    String given = ThreadHead.oneLine(requireNonNullElse(fields.subject(), ""));
    String topic = ThreadHead.topic(continues ? before.subject() : given);
    String messageId = UUID.randomUUID() + mailbox.substring(mailbox.lastIndexOf('@'));
    ThreadHead after =
        new ThreadHead(
            continues ? before.subject() : given,
            Stream.concat(before.references().stream(), Stream.of(messageId)).toList(),
            threadIndex(before));
    OutgoingMail mail =
        new OutgoingMail(
            messageId,
            fields.fromName() == null ? null : ThreadHead.oneLine(fields.fromName()),
            replyAddress(sessionuuid),
            fields.cc(),
            fields.bcc(),
            continues ? "Re: " + topic : given,
            topic,
            before.references(),
            after.index(),
            fields.message(),
            fields.html(),
            attachments);
    return new Prepared(
        List.of(Json.MAPPER.valueToTree(mail)), "<" + messageId + ">", Json.write(after));
  }

  /**
   * The token finds the thread when a relay has replaced the Message-ID. Null if it has no room.
   */
  private @Nullable String replyAddress(String sessionuuid) {
    int at = mailbox.lastIndexOf('@');
    String local = mailbox.substring(0, at) + "+" + sessionuuid.replace("-", "");
    return RequestParameters.uuid(sessionuuid).isPresent()
            && sessionuuid.length() == 36
            && local.length() <= LONGEST_LOCAL_PART
        ? local + mailbox.substring(at)
        : null;
  }

  /** A root of 6 bytes of time and 16 random ones, and 5 more bytes for each answer. */
  private static @Nullable String threadIndex(ThreadHead before) {
    if (before.index() == null && !before.references().isEmpty()) {
      return null; // A new root would make Outlook open a second conversation.
    }
    long fileTime = (System.currentTimeMillis() + WINDOWS_EPOCH_MILLIS) * 10_000;
    ByteBuffer index;
    if (before.index() == null) {
      UUID random = UUID.randomUUID();
      index =
          ByteBuffer.allocate(22)
              .putLong(fileTime)
              .position(6)
              .putLong(random.getMostSignificantBits())
              .putLong(random.getLeastSignificantBits());
    } else {
      byte[] parent = org.apache.commons.codec.binary.Base64.decodeBase64(before.index());
      long sinceRoot = Math.max(0, fileTime - (ByteBuffer.wrap(parent).getLong() & ~0xFFFFL));
      index =
          ByteBuffer.allocate(parent.length + 5)
              .put(parent)
              .putInt((int) (sinceRoot >>> 18) & Integer.MAX_VALUE)
              .put((byte) ThreadLocalRandom.current().nextInt());
    }
    return Base64.getEncoder().encodeToString(index.array());
  }
}
