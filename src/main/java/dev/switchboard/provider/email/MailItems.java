package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.channel.StubCopies;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Profile;
import dev.switchboard.provider.email.formats.EnvelopedMail;
import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.FilePart;
import dev.switchboard.provider.email.mime.Mail;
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
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Turns an authenticated mail into an item, and writes its attachments to the file store. */
@Singleton
public final class MailItems {
  /** A longer request is kept as a file instead of in the log's row. */
  static final int INLINE_BYTES = 128 << 10;

  private static final Logger LOG = Logger.getLogger(MailItems.class);

  private final StoredFiles files;
  private final MailLimits limits;

  /**
   * The retry input of a parked mail. It has either the request's bytes as ISO-8859-1 text, or the
   * id of the file that holds them.
   */
  record Retry(
      Format format, List<String> recipients, @Nullable String body, @Nullable UUID file) {}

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
    return read(profile, posted, CopyLimit.ARRIVAL, /* mayBlock= */ true).orElseThrow();
  }

  /** Reads a small mail without blocking. The result is empty if the mail has files to store. */
  Optional<InboundItem> readUnlessItHasFiles(Profile<EmailSettings> profile, PostedMail posted) {
    return read(profile, posted, CopyLimit.ARRIVAL, /* mayBlock= */ false);
  }

  InboundItem reread(Profile<EmailSettings> profile, byte[] retryInput) {
    if (retryInput.length == 0 || retryInput[0] != '{') {
      // This is not a mail, but the IMAP poller's explanation of why it could not fetch one.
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
      PostedMail posted = new PostedMail(retry.format(), retry.recipients(), body);
      return read(profile, posted, CopyLimit.RETRY, /* mayBlock= */ true).orElseThrow();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Optional<InboundItem> read(
      Profile<EmailSettings> profile, PostedMail posted, CopyLimit copyLimit, boolean mayBlock) {
    try (Spool spool = new Spool()) {
      String digest = null;
      EnvelopedMail enveloped;
      MailInterpreter interpreter;
      try {
        enveloped = posted.format().read(posted.body(), posted.recipients(), limits, spool);
        digest = MailDigest.of(enveloped.mail());
        interpreter = new MailInterpreter(profile, enveloped, copyLimit);
      } catch (UnreadableMail | RuntimeException fault) {
        digest = digest == null ? posted.format().digest(posted.body()) : digest;
        return Optional.of(item(profile, posted, digest, parked(fault), List.of(), List.of(), 0));
      }
      Mail mail = enveloped.mail();
      if (!mayBlock && !mail.attachments().isEmpty()) {
        return Optional.empty();
      }
      List<Attachment> attachments = new ArrayList<>();
      for (FilePart part : mail.attachments()) {
        attachments.add(store(part.filename(), part.contentType(), part.content()));
      }
      ParsedItem parsed;
      try {
        parsed = interpreter.toMessage(attachments, digest);
      } catch (RuntimeException fault) {
        parsed = parked(fault);
      }
      return Optional.of(
          item(
              profile,
              posted,
              digest,
              parsed,
              interpreter.addressedStubs(),
              attachments,
              mail.characters()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * A bug in the parser parks the mail too. If it were refused, the provider would retry for hours
   * and then drop it.
   */
  private static ParsedItem parked(Exception fault) {
    if (fault instanceof UnreadableMail) {
      return new ParsedItem.Parked(String.valueOf(fault.getMessage()));
    }
    LOG.error("Reading a mail failed, so it is parked", fault);
    return new ParsedItem.Parked("Switchboard failed to read this mail; its log has the cause.");
  }

  private InboundItem item(
      Profile<EmailSettings> profile,
      PostedMail posted,
      String digest,
      ParsedItem parsed,
      List<Stubref> stubs,
      List<Attachment> attachments,
      int characters)
      throws IOException {
    boolean inline = posted.body().size() <= INLINE_BYTES;
    byte[] raw = inline ? posted.body().head(INLINE_BYTES) : new byte[0];
    UUID rawFile =
        inline ? null : store(null, "application/octet-stream", posted.body()).fileuuid();
    List<ItemFile> stored =
        Stream.concat(attachments.stream().map(Attachment::fileuuid), Stream.ofNullable(rawFile))
            .<ItemFile>map(ItemFile.Stored::new)
            .toList();
    Supplier<byte[]> retryInput =
        () -> {
          String body = inline ? new String(raw, ISO_8859_1) : null;
          return Json.write(new Retry(posted.format(), posted.recipients(), body, rawFile))
              .getBytes(UTF_8);
        };
    List<UUID> keys = List.of(Fingerprint.of(profile.id().key(), "mail", digest));
    int weight = (inline ? raw.length : characters) * Math.max(1, stubs.size());
    StubCopies copies = profile.settings().stubAddresses() ? copies(profile, digest, stubs) : null;
    return new InboundItem(
        profile, keys, raw, retryInput, parsed, stored, null, rawFile, weight, copies);
  }

  private static StubCopies copies(Profile<?> profile, String digest, List<Stubref> stubs) {
    return new StubCopies(Fingerprint.of(profile.id().key(), "unclaimed mail", digest), stubs);
  }

  private Attachment store(@Nullable String filename, String type, Bytes bytes) throws IOException {
    try (InputStream in = bytes.open()) {
      return files.write(filename, type, in);
    }
  }
}
