package dev.switchboard.provider.email.formats;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.provider.email.mime.Bodies;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.FilePart;
import dev.switchboard.provider.email.mime.Headers;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailBuilder;
import dev.switchboard.provider.email.mime.MailLimits;
import dev.switchboard.provider.email.mime.MimeReader;
import dev.switchboard.provider.email.mime.Spool;
import dev.switchboard.provider.email.mime.UnreadableMail;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads what a Mailgun route's {@code forward()} posts, parsed or as MIME. */
final class Mailgun {
  private static final Pattern FILE_FIELD = Pattern.compile("attachment-\\d++");

  private Mailgun() {}

  static EnvelopedMail read(Form form, MailLimits limits, Spool spool)
      throws IOException, UnreadableMail {
    Bytes raw = form.content("body-mime");
    Mail mail = raw == null ? parsed(form, limits) : MimeReader.read(raw, limits, spool);
    String recipient = form.text("recipient");
    return new EnvelopedMail(
        mail, form.text("sender"), recipient == null ? List.of() : List.of(recipient));
  }

  private static Mail parsed(Form form, MailLimits limits) throws IOException, UnreadableMail {
    if (form.content("message-url") != null && form.content("attachments") != null) {
      throw new UnreadableMail(
          "This is the notice of a Mailgun store() action, which leaves the attachments out. Use"
              + " forward() in the route.");
    }
    Headers headers = headers(form);
    if (headers.fields().isEmpty() && form.content("body-plain") == null) {
      throw new UnreadableMail(
          "The request has neither a 'body-mime' nor a 'message-headers' field, so it is not from"
              + " a Mailgun route.");
    }
    MailBuilder mail = new MailBuilder(limits);
    List<String> htmlParts = new ArrayList<>();
    for (Form.Field part : form.all("body-html")) {
      htmlParts.add(mail.html(part.content(), "utf-8"));
    }
    // Mailgun makes up a plain body for HTML-only mail; the other providers do not.
    boolean htmlOnly = headers.keyword("content-type").equals("text/html") && !htmlParts.isEmpty();
    String plain = htmlOnly ? null : mail.plain(form.content("body-plain"), "utf-8");
    Map<String, String> contentIds = new HashMap<>();
    for (var entry : form.json("content-id-map").properties()) {
      contentIds.put(entry.getValue().asText(), entry.getKey());
    }
    for (Form.Field file : form.fields()) {
      if (FILE_FIELD.matcher(file.name()).matches()) {
        mail.countPart();
        mail.attach(
            new FilePart(
                file.filename(), file.type(), contentIds.get(file.name()), file.content()));
      }
    }
    return mail.build(headers, Bodies.of(plain, String.join("\n", htmlParts)));
  }

  private static Headers headers(Form form) throws IOException {
    List<Headers.Field> fields = new ArrayList<>();
    for (JsonNode pair : form.json("message-headers")) {
      // Content-Type comes as a list of its value and its parameters.
      JsonNode value = pair.path(1).isArray() ? pair.path(1).path(0) : pair.path(1);
      fields.add(new Headers.Field(pair.path(0).asText(), value.asText()));
    }
    Headers headers = new Headers(fields);
    for (String name :
        List.of("from", "subject", "To", "Cc", "Date", "Message-Id", "In-Reply-To", "References")) {
      headers = headers.withDefault(name, form.text(name));
    }
    return headers;
  }
}
