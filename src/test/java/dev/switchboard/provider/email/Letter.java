package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** One mail with both bodies and a file, written out as each provider would post it. */
@SuppressWarnings("ArrayRecordComponent")
public record Letter(String messageId, String recipient, byte[] file) {
  public static final String SUBJECT = "Grüße zur Bestellung";
  public static final String REPLY = "Café at 5 € is fine.";
  public static final String PLAIN =
      REPLY + "\n\nOn Mon, 4 May 2026 at 09:00, Shop wrote:\n> Well?\n";
  public static final String HTML = "<p>Café at 5 € is fine.</p>\n";
  public static final String FILENAME = "Übersicht (2).pdf";
  public static final String MAILGUN_KEY = "mailgun-signing-key";

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String FROM = "Zoë Lee <Zoe@Example.com>";
  private static final String DATE = "Mon, 4 May 2026 12:00:00 +0200";

  /** The route that takes it, below the profile's webhook. */
  public enum Mode {
    RAW("raw"),
    SENDGRID_RAW("sendgrid"),
    SENDGRID_PARSED("sendgrid"),
    MAILGUN_RAW("mailgun/mime"),
    MAILGUN_PARSED("mailgun"),
    POSTMARK_RAW("postmark"),
    POSTMARK_PARSED("postmark");

    public final String route;

    Mode(String route) {
      this.route = route;
    }
  }

  public byte[] as(Mode mode) throws IOException {
    String envelope = json(Map.of("to", List.of(recipient), "from", "zoe@example.com"));
    PostedForm form = new PostedForm();
    return switch (mode) {
      case RAW -> raw();
      case SENDGRID_RAW -> form.add("email", raw()).add("envelope", envelope).multipart();
      case SENDGRID_PARSED ->
          form.file("attachment1", "mangled.pdf", file)
              .add("headers", headerBlock())
              .add("text", PLAIN.getBytes("windows-1252"))
              .add("html", HTML)
              .add("envelope", envelope)
              .add("charsets", json(Map.of("text", "iso-8859-1", "html", "UTF-8")))
              .add("attachment-info", json(Map.of("attachment1", Map.of("filename", FILENAME))))
              .multipart();
      case MAILGUN_RAW -> mailgun(form.add("body-mime", raw())).urlEncoded();
      case MAILGUN_PARSED ->
          mailgun(form)
              .add(
                  "message-headers",
                  json(
                      headers().entrySet().stream()
                          .map(h -> List.of(h.getKey(), h.getValue()))
                          .toList()))
              .add("body-plain", PLAIN.replace("\n", "\r\n"))
              .add("body-html", HTML)
              .file("attachment-1", FILENAME, file)
              .multipart();
      case POSTMARK_RAW -> postmark(new String(raw(), UTF_8));
      case POSTMARK_PARSED -> postmark(null);
    };
  }

  public byte[] raw() {
    String parts =
        """

        --outer
        Content-Type: multipart/alternative; boundary=outer-2

        --outer-2
        Content-Type: text/plain; charset=utf-8

        %s
        --outer-2
        Content-Type: text/html; charset=utf-8

        %s
        --outer-2--
        --outer
        Content-Type: application/pdf
        Content-Disposition: attachment; filename*=utf-8''%%C3%%9Cbersicht%%20%%282%%29.pdf
        Content-Transfer-Encoding: base64

        """
            .formatted(PLAIN, HTML)
            .replace("\n", "\r\n");
    String encoded = Base64.getMimeEncoder().encodeToString(file);
    return (headerBlock() + parts + encoded + "\r\n--outer--\r\n").getBytes(UTF_8);
  }

  private Map<String, String> headers() {
    Map<String, String> headers = new LinkedHashMap<>();
    headers.put("From", FROM);
    headers.put("To", "help@shop.example");
    headers.put("Subject", SUBJECT);
    headers.put("Date", DATE);
    headers.put("Message-ID", "<" + messageId + ">");
    headers.put("Content-Type", "multipart/mixed; boundary=outer");
    return headers;
  }

  private String headerBlock() {
    return headers().entrySet().stream()
        .map(header -> header.getKey() + ": " + header.getValue() + "\r\n")
        .collect(Collectors.joining());
  }

  private PostedForm mailgun(PostedForm form) {
    return form.add("recipient", recipient).add("sender", "zoe@example.com").signed(MAILGUN_KEY, 0);
  }

  private byte[] postmark(String raw) throws IOException {
    Map<String, Object> body = new LinkedHashMap<>();
    body.put("MessageID", "2c1f0f6e-postmarks-own-id");
    body.put("FromFull", Map.of("Email", "Zoe@Example.com", "Name", "Zoë Lee"));
    body.put("To", "help@shop.example");
    body.put("OriginalRecipient", recipient);
    body.put("Subject", SUBJECT);
    body.put("Date", DATE);
    body.put("TextBody", PLAIN);
    body.put("HtmlBody", HTML);
    body.put("Headers", List.of(Map.of("Name", "Message-ID", "Value", "<" + messageId + ">")));
    body.put(
        "Attachments",
        List.of(Map.of("Name", FILENAME, "ContentType", "application/pdf", "Content", file)));
    body.put("RawEmail", raw);
    return JSON.writeValueAsBytes(body);
  }

  private static String json(Object value) throws IOException {
    return JSON.writeValueAsString(value);
  }
}
