package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Profile;
import dev.switchboard.provider.email.formats.EnvelopedMail;
import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.FilePart;
import dev.switchboard.provider.email.mime.MailDigest;
import dev.switchboard.provider.email.mime.MailLimits;
import dev.switchboard.provider.email.mime.Spool;
import dev.switchboard.provider.email.mime.UnreadableMail;
import dev.switchboard.provider.email.settings.EmailConfig;
import dev.switchboard.provider.email.settings.EmailSettings;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Makes the intake's item of an authentic mail. What is large goes to the file store first. */
@Singleton
public final class MailItems {
  /** A longer request is kept as a file instead of in the log's row. */
  static final int INLINE_BYTES = 128 << 10;

  private static final Logger LOG = Logger.getLogger(MailItems.class);

  private final StoredFiles files;
  private final MailLimits limits;

  /**
   * All that a retry needs: the request's text, one char for each byte, or the file that holds it.
   */
  record Retry(
      Format format, List<String> recipients, @Nullable String body, @Nullable UUID file) {}

  private sealed interface Parsed {}

  private record Placeable(UUID key, MailReading reading, List<FilePart> parts, int characters)
      implements Parsed {}

  private record Unreadable(UUID key, String reason) implements Parsed {}

  MailItems(StoredFiles files, EmailConfig config) {
    this.files = files;
    this.limits =
        new MailLimits(
            config.maxNesting(),
            config.maxParts(),
            Math.toIntExact(config.maxText().asLongValue()));
  }

  /** Blocks while the mail's files are written. */
  public InboundItem read(Profile<EmailSettings> profile, PostedMail posted) {
    return read(profile, posted, true).orElseThrow();
  }

  /** Never blocks for a small mail; empty if it has files to be written. */
  Optional<InboundItem> readUnlessItHasFiles(Profile<EmailSettings> profile, PostedMail posted) {
    return read(profile, posted, false);
  }

  InboundItem reread(Profile<EmailSettings> profile, byte[] retryInput) {
    if (retryInput.length == 0 || retryInput[0] != '{') {
      // A mailbox reader's note about a mail that it could not fetch. Its text says what to do.
      return InboundItem.unreadable(profile, retryInput, new String(retryInput, UTF_8));
    }

    try (Spool spool = new Spool()) {
      Retry retry = Json.MAPPER.readValue(retryInput, Retry.class);
      Bytes body;
      if (retry.file() == null) {
        body = Bytes.of(String.valueOf(retry.body()).getBytes(ISO_8859_1));
      } else {
        try (InputStream stored = files.open(retry.file())) {
          body = spool.keep(stored);
        }
      }
      return read(profile, new PostedMail(retry.format(), retry.recipients(), body));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Optional<InboundItem> read(
      Profile<EmailSettings> profile, PostedMail posted, boolean mayBlock) {
    try (Spool spool = new Spool()) {
      Parsed parsed = parse(profile, posted, spool);
      if (parsed instanceof Unreadable bad) {
        return Optional.of(
            item(profile, posted, bad.key(), new ParsedItem.Parked(bad.reason()), List.of(), 0));
      }
      Placeable mail = (Placeable) parsed;
      if (!mayBlock && !mail.parts().isEmpty()) {
        return Optional.empty();
      }
      List<Attachment> attachments = new ArrayList<>();
      for (FilePart part : mail.parts()) {
        attachments.add(store(part.filename(), part.contentType(), part.content()));
      }
      return Optional.of(
          item(
              profile,
              posted,
              mail.key(),
              finish(mail.reading(), attachments),
              attachments,
              mail.characters()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Parsed parse(Profile<EmailSettings> profile, PostedMail posted, Spool spool)
      throws IOException {
    String digest = null;
    String reason;
    try {
      EnvelopedMail delivery =
          posted.format().read(posted.body(), posted.recipients(), limits, spool);
      digest = MailDigest.of(delivery.mail());
      return new Placeable(
          key(profile, digest),
          new MailReading(profile, delivery),
          delivery.mail().attachments(),
          delivery.mail().characters());
    } catch (UnreadableMail unreadable) {
      reason = String.valueOf(unreadable.getMessage());
    } catch (RuntimeException fault) {
      reason = reasonFor(fault);
    }
    return new Unreadable(
        key(profile, digest == null ? posted.format().digest(posted.body()) : digest), reason);
  }

  private static ParsedItem finish(MailReading reading, List<Attachment> attachments)
      throws IOException {
    try {
      return reading.with(attachments);
    } catch (RuntimeException fault) {
      return new ParsedItem.Parked(reasonFor(fault));
    }
  }

  /** Refused, the mail would come back for hours and then be lost. */
  private static String reasonFor(RuntimeException fault) {
    LOG.error("Reading a mail failed, so it is parked", fault);
    return "Switchboard failed to read this mail; its log has the cause.";
  }

  private static UUID key(Profile<EmailSettings> profile, String digest) {
    return Fingerprint.of(profile.id().key(), "mail", digest);
  }

  private InboundItem item(
      Profile<EmailSettings> profile,
      PostedMail posted,
      UUID key,
      ParsedItem reading,
      List<Attachment> attachments,
      int characters)
      throws IOException {
    boolean inline = posted.body().size() <= INLINE_BYTES;
    byte[] raw = inline ? posted.body().head(INLINE_BYTES) : new byte[0];
    UUID file = inline ? null : store(null, "application/octet-stream", posted.body()).fileuuid();
    InboundItem item =
        new InboundItem(
            profile,
            List.of(key),
            raw,
            () ->
                Json.write(
                        new Retry(
                            posted.format(),
                            posted.recipients(),
                            inline ? new String(raw, ISO_8859_1) : null,
                            file))
                    .getBytes(UTF_8),
            reading);
    InboundItem withFiles =
        item.withFiles(
            attachments.stream()
                .<ItemFile>map(part -> new ItemFile.Stored(part.fileuuid()))
                .toList());
    return file == null ? withFiles : withFiles.withRawIn(file, characters);
  }

  private Attachment store(@Nullable String filename, String type, Bytes bytes) throws IOException {
    try (InputStream in = bytes.open()) {
      return files.write(filename, type, in);
    }
  }
}
