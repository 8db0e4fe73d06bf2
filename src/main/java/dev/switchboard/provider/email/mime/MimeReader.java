package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a raw mail in one pass, and keeps whatever is readable in a malformed one. */
public final class MimeReader {
  private static final Pattern UNDECLARED_BOUNDARY =
      Pattern.compile("(?im)^--(\\S{1,200}+)[ \\t]*+\\r?\\nContent-");

  /** A search for an undeclared boundary copies the whole part, so nested searches are limited. */
  private static final int MAX_NESTED_SEARCHES = 2;

  private final MailLimits limits;
  private final Spool spool;
  private final MailBuilder mail;

  /** The first charset label in the mail, which is the best guess for 8-bit bytes in headers. */
  private @Nullable String charset;

  private int nestedSearches;

  private MimeReader(MailLimits limits, Spool spool) {
    this.limits = limits;
    this.spool = spool;
    this.mail = new MailBuilder(limits);
  }

  /** The attachments can be read until the spool is closed. */
  public static Mail read(Bytes raw, MailLimits limits, Spool spool)
      throws IOException, UnreadableMail {
    try (InputStream in = raw.open()) {
      MimeReader reader = new MimeReader(limits, spool);
      MimePart root = MimePart.read(MailStream.open(in));
      Bodies bodies = reader.walk(root, "", 0);
      return reader.mail.build(root.headers().decode(reader.charset), bodies);
    }
  }

  private Bodies walk(MimePart part, String parentType, int depth)
      throws IOException, UnreadableMail {
    String type =
        part.type()
            .mediaTypeOr(parentType.equals("multipart/digest") ? "message/rfc822" : "text/plain");
    if (type.startsWith("multipart/")) {
      return multipart(part, type, depth + 1);
    }
    Bytes content = spool.keep(part.decoded());
    String label = part.type().get("charset");
    charset = charset == null ? label : charset;
    String filename = part.filename(charset);
    // Some programs give the body itself a file name.
    boolean inBodyPosition = depth == 0 || parentType.equals("multipart/alternative");
    boolean isFile =
        part.disposition().value().equals("attachment") || (filename != null && !inBodyPosition);
    if (!isFile && type.equals("text/plain")) {
      return Bodies.of(mail.plain(content, label), null);
    }
    if (!isFile && type.equals("text/html")) {
      return Bodies.of(null, mail.html(content, label));
    }
    // An enclosed mail is a file too: its text and attachments are not this sender's.
    mail.attach(new FilePart(filename, type, part.headers().first("content-id"), content));
    return Bodies.NONE;
  }

  private Bodies multipart(MimePart part, String type, int depth)
      throws IOException, UnreadableMail {
    if (depth > limits.nesting()) {
      throw new UnreadableMail(
          "The mail's MIME nesting is deeper than the limit of " + limits.nesting() + ".");
    }
    List<Bodies> children = new ArrayList<>();
    Multipart.Visitor visitor =
        child -> {
          mail.countPart();
          children.add(walk(child, type, depth));
        };
    String boundary = part.type().get("boundary");
    Bytes rest = Multipart.split(part.body(), boundary == null ? "" : boundary, spool, visitor);
    if (children.isEmpty()) {
      // The declared boundary never occurs, so look for the one that the sender really used.
      Matcher used = UNDECLARED_BOUNDARY.matcher(new String(rest.head(4096), ISO_8859_1));
      if (nestedSearches == MAX_NESTED_SEARCHES || !used.find()) {
        return Bodies.of(mail.plain(rest, part.type().get("charset")), null);
      }
      nestedSearches++;
      try (InputStream again = rest.open()) {
        Multipart.split(again, used.group(1), spool, visitor);
      }
      nestedSearches--;
    }
    return children.stream()
        .reduce(
            Bodies.NONE, type.equals("multipart/alternative") ? Bodies::or : Bodies::followedBy);
  }
}
