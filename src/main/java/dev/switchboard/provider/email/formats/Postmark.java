package dev.switchboard.provider.email.formats;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.provider.email.mime.Bodies;
import dev.switchboard.provider.email.mime.Bytes;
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
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads Postmark's inbound webhook, with or without the raw mail in it. */
final class Postmark {
  private static final char REPLACEMENT = 0xFFFD;

  private Postmark() {}

  static EnvelopedMail read(Bytes body, MailLimits limits, Spool spool)
      throws IOException, UnreadableMail {
    MailBuilder builder = new MailBuilder(limits);
    PostmarkPayload payload = new PostmarkPayload(body, builder, spool);
    Headers headers = headers(payload);
    Bytes raw = payload.content("RawEmail");
    Mail mail = raw == null ? null : MimeReader.read(raw, limits, spool);
    // RawEmail loses 8-bit text that is not UTF-8, but Postmark's parsed fields keep it.
    boolean hasText = payload.content("TextBody") != null || payload.content("HtmlBody") != null;
    if (mail == null || (hasText && isGarbled(mail))) {
      if (headers.fields().isEmpty()) {
        throw new UnreadableMail(
            "The JSON has no 'RawEmail', 'From' or 'Headers', so it is not from Postmark's inbound"
                + " webhook.");
      }
      String plain = builder.plain(payload.content("TextBody"), "utf-8");
      String html = builder.html(payload.content("HtmlBody"), "utf-8");
      mail = builder.build(headers, Bodies.of(plain, html));
    } else if (mail.attachments().isEmpty()) {
      // The dashboard's test payload lists an attachment that its raw mail lacks.
      mail = builder.build(mail.headers(), mail.bodies());
    }
    return new EnvelopedMail(
        mail,
        headers.all("return-path").stream().findFirst().orElse(null),
        List.of(payload.field("OriginalRecipient").asText("")));
  }

  private static boolean isGarbled(Mail mail) {
    return Stream.of(mail.subject(), mail.bodies().plain(), mail.bodies().html())
        .anyMatch(text -> text != null && text.indexOf(REPLACEMENT) >= 0);
  }

  /** Postmark moves some headers to fields of their own. Its {@code MessageID} is not a header. */
  private static Headers headers(PostmarkPayload payload) {
    List<Headers.Field> fields = new ArrayList<>();
    for (JsonNode header : payload.field("Headers")) {
      fields.add(new Headers.Field(header.path("Name").asText(), header.path("Value").asText("")));
    }
    return new Headers(fields)
        .withDefault("from", addresses(payload, "From"))
        .withDefault("to", addresses(payload, "To"))
        .withDefault("cc", addresses(payload, "Cc"))
        .withDefault("reply-to", payload.field("ReplyTo").textValue())
        .withDefault("subject", payload.field("Subject").textValue())
        .withDefault("date", payload.field("Date").textValue());
  }

  private static @Nullable String addresses(PostmarkPayload payload, String name) {
    JsonNode full = payload.field(name + "Full");
    StringJoiner field = new StringJoiner(", ");
    for (JsonNode mailbox : full.isObject() ? List.of(full) : full) {
      String address = mailbox.path("Email").asText("");
      String person = mailbox.path("Name").asText("").replace("\\", "\\\\").replace("\"", "\\\"");
      if (!address.isEmpty()) {
        field.add(person.isEmpty() ? address : "\"" + person + "\" <" + address + ">");
      }
    }
    return field.length() == 0 ? payload.field(name).textValue() : field.toString();
  }
}
