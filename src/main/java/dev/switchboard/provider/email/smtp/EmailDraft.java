package dev.switchboard.provider.email.smtp;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.message.Identifier;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.ThreadHead;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.apache.commons.codec.binary.Base64;
import org.jspecify.annotations.Nullable;

/** A validated mail. It gets its threading headers when it is queued for a conversation. */
record EmailDraft(EmailFields fields, List<OutboundFile> attachments, String mailbox)
    implements MessageDraft {
  private static final int MAX_LOCAL_PART_LENGTH = 64;

  /** Windows counts time from 1601, which is this long before 1970. */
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
    boolean isReply = !before.subject().isEmpty();
    String subject =
        isReply ? before.subject() : ThreadHead.oneLine(requireNonNullElse(fields.subject(), ""));
    String topic = ThreadHead.topic(subject);
    String messageId = UUID.randomUUID() + mailbox.substring(mailbox.lastIndexOf('@'));
    ThreadHead after =
        new ThreadHead(
            subject,
            Stream.concat(before.references().stream(), Stream.of(messageId)).toList(),
            threadIndex(before));
    OutgoingMail mail =
        new OutgoingMail(
            messageId,
            fields.fromName() == null ? null : ThreadHead.oneLine(fields.fromName()),
            replyAddress(sessionuuid),
            fields.cc(),
            fields.bcc(),
            isReply ? "Re: " + topic : subject,
            topic,
            before.references(),
            after.index(),
            fields.message(),
            fields.html(),
            attachments,
            null);
    return new Prepared(
        List.of(Json.MAPPER.valueToTree(mail)), "<" + messageId + ">", Json.write(after));
  }

  /**
   * Returns a Reply-To address with the thread's id, which finds the thread even if a relay
   * replaces the Message-ID. Returns null if the id is no UUID or the address would be too long.
   */
  private @Nullable String replyAddress(String sessionuuid) {
    int at = mailbox.lastIndexOf('@');
    String local = mailbox.substring(0, at) + "+" + sessionuuid.replace("-", "");
    return RequestParameters.uuid(sessionuuid).isPresent()
            && sessionuuid.length() == 36
            && local.length() <= MAX_LOCAL_PART_LENGTH
        ? local + mailbox.substring(at)
        : null;
  }

  /** Builds Outlook's Thread-Index: 6 bytes of time, 16 random bytes, and 5 more for each reply. */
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
      byte[] parent = Base64.decodeBase64(before.index());
      long sinceRoot = Math.max(0, fileTime - (ByteBuffer.wrap(parent).getLong() & ~0xFFFFL));
      index =
          ByteBuffer.allocate(parent.length + 5)
              .put(parent)
              .putInt((int) (sinceRoot >>> 18) & Integer.MAX_VALUE)
              .put((byte) ThreadLocalRandom.current().nextInt());
    }
    return Base64.encodeBase64String(index.array());
  }
}
