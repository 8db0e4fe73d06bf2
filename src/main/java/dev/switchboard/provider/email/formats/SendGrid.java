package dev.switchboard.provider.email.formats;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.provider.email.mime.Bodies;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.FilePart;
import dev.switchboard.provider.email.mime.HeaderBlock;
import dev.switchboard.provider.email.mime.Headers;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailBuilder;
import dev.switchboard.provider.email.mime.MailLimits;
import dev.switchboard.provider.email.mime.MimeReader;
import dev.switchboard.provider.email.mime.Spool;
import dev.switchboard.provider.email.mime.UnreadableMail;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Reads SendGrid's Inbound Parse, with or without "POST the raw, full MIME message". */
final class SendGrid {
  private static final Pattern FILE_FIELD = Pattern.compile("attachment\\d++");

  private SendGrid() {}

  static EnvelopedMail read(Form form, MailLimits limits, Spool spool)
      throws IOException, UnreadableMail {
    Bytes raw = form.content("email");
    Mail mail = raw == null ? parsed(form, limits) : MimeReader.read(raw, limits, spool);
    JsonNode envelope = form.json("envelope");
    JsonNode to = envelope.path("to");
    List<String> recipients = new ArrayList<>();
    (to.isTextual() ? List.of(to) : to).forEach(recipient -> recipients.add(recipient.asText()));
    return new EnvelopedMail(mail, envelope.path("from").textValue(), recipients);
  }

  private static Mail parsed(Form form, MailLimits limits) throws IOException, UnreadableMail {
    Bytes headerBlock = form.content("headers");
    if (headerBlock == null && form.content("from") == null) {
      throw new UnreadableMail(
          "The request has neither an 'email' nor a 'headers' field, so it is not from SendGrid's"
              + " Inbound Parse.");
    }
    // SendGrid converts the address fields and the subject to UTF-8, but not the bodies.
    JsonNode charsets = form.json("charsets");
    String textCharset = charsets.path("text").textValue();
    Headers headers =
        headerBlock == null ? new Headers(List.of()) : HeaderBlock.read(headerBlock, textCharset);
    for (String name : List.of("from", "to", "cc", "subject")) {
      headers = headers.withDefault(name, form.text(name));
    }
    MailBuilder mail = new MailBuilder(limits);
    Bodies bodies =
        Bodies.of(
            mail.plain(form.content("text"), textCharset),
            mail.html(form.content("html"), charsets.path("html").textValue()));
    JsonNode infos = form.json("attachment-info");
    for (Form.Field file : form.fields()) {
      if (FILE_FIELD.matcher(file.name()).matches()) {
        JsonNode info = infos.path(file.name());
        mail.countPart();
        mail.attach(
            new FilePart(
                info.path("filename").asText(file.filename()),
                info.path("type").asText(file.type()),
                info.path("content-id").textValue(),
                file.content()));
      }
    }
    return mail.build(headers, bodies);
  }
}
