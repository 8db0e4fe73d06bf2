package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gathers a mail's text and attachments within the limits, whatever form they arrive in. */
public final class MailBuilder {
  private static final Pattern META_CHARSET =
      Pattern.compile("(?i)charset=[\"']?+([\\w:.-]{1,40}+)");

  private final MailLimits limits;
  private final List<FilePart> attachments = new ArrayList<>();
  private int plainBytesLeft;
  private int htmlBytesLeft;
  private int parts;
  private boolean truncated;

  public MailBuilder(MailLimits limits) {
    this.limits = limits;
    this.plainBytesLeft = limits.textBytes();
    this.htmlBytesLeft = limits.textBytes();
  }

  public void countPart() throws UnreadableMail {
    if (++parts > limits.parts()) {
      throw new UnreadableMail(
          "The mail has more MIME parts than the limit of " + limits.parts() + ".");
    }
  }

  public void attach(FilePart attachment) {
    attachments.add(attachment);
  }

  public @Nullable String plain(@Nullable Bytes content, @Nullable String charset)
      throws IOException {
    if (content == null) {
      return null;
    }
    byte[] bytes = readBody(content, plainBytesLeft, "body.txt", "text/plain");
    plainBytesLeft -= bytes.length;
    return Charsets.decode(bytes, charset);
  }

  public @Nullable String html(@Nullable Bytes content, @Nullable String charset)
      throws IOException {
    if (content == null) {
      return null;
    }
    byte[] bytes = readBody(content, htmlBytesLeft, "body.html", "text/html");
    htmlBytesLeft -= bytes.length;
    if (charset != null) {
      return Charsets.decode(bytes, charset);
    }
    Matcher meta =
        META_CHARSET.matcher(new String(bytes, 0, Math.min(bytes.length, 2048), ISO_8859_1));
    return Charsets.decode(bytes, meta.find() ? meta.group(1) : null);
  }

  public Mail build(Headers headers, Bodies bodies) {
    String subject = headers.first("subject");
    return new Mail(
        headers,
        headers.addresses("from").stream().findFirst().orElse(null),
        headers.addresses("to"),
        headers.addresses("cc"),
        subject == null ? "" : EncodedWords.decode(subject).replaceAll("[\\t\\r\\n]", " ").strip(),
        MessageIds.first(headers.first("message-id")),
        MailDates.parse(headers.first("date")),
        bodies,
        List.copyOf(attachments),
        truncated);
  }

  /** Reads a body up to the limit, and attaches the whole of a longer one as a file. */
  private byte[] readBody(Bytes content, int limit, String filename, String type)
      throws IOException {
    if (content.size() > limit) {
      truncated = true;
      attach(new FilePart(filename, type, null, content));
    }
    return content.head(limit);
  }
}
