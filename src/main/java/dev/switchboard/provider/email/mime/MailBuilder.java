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
  private int plainLeft;
  private int htmlLeft;
  private int parts;
  private boolean truncated;

  public MailBuilder(MailLimits limits) {
    this.limits = limits;
    this.plainLeft = limits.textBytes();
    this.htmlLeft = limits.textBytes();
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
    byte[] bytes = head(content, plainLeft, "body.txt", "text/plain");
    plainLeft -= bytes.length;
    return Charsets.decode(bytes, charset);
  }

  public @Nullable String html(@Nullable Bytes content, @Nullable String charset)
      throws IOException {
    if (content == null) {
      return null;
    }
    byte[] bytes = head(content, htmlLeft, "body.html", "text/html");
    htmlLeft -= bytes.length;
    if (charset != null) {
      return Charsets.decode(bytes, charset);
    }
    Matcher meta =
        META_CHARSET.matcher(new String(bytes, 0, Math.min(bytes.length, 2048), ISO_8859_1));
    return Charsets.decode(bytes, meta.find() ? meta.group(1) : null);
  }

  public Mail build(Headers headers, Bodies bodies) {
    return Mail.of(headers, bodies, List.copyOf(attachments), truncated);
  }

  /** Text past the limit stays out of memory, and is offered whole as a file. */
  private byte[] head(Bytes content, int limit, String filename, String type) throws IOException {
    if (content.size() > limit) {
      truncated = true;
      attach(new FilePart(filename, type, null, content));
    }
    return content.head(limit);
  }
}
