package dev.switchboard.provider.email.smtp;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.ThreadHead;
import dev.switchboard.provider.email.automatic.Bounce;
import jakarta.activation.DataHandler;
import jakarta.activation.DataSource;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.ContentDisposition;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.internet.MimePart;
import jakarta.mail.internet.MimeUtility;
import jakarta.mail.internet.ParameterList;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One mail, as the queue stores it. Every text that goes into a header is a single line.
 *
 * @param original for a deferred copy, the recipients that the headers of its original show
 */
record OutgoingMail(
    String messageId,
    @Nullable String fromName,
    @Nullable String replyTo,
    List<String> cc,
    List<String> bcc,
    String subject,
    String topic,
    List<String> references,
    @Nullable String threadIndex,
    @Nullable String plain,
    @Nullable String html,
    List<OutboundFile> attachments,
    @Nullable Shown original) {
  private static final String CHARSET = "UTF-8";

  record Shown(String to, List<String> cc) {}

  static OutgoingMail read(JsonNode stored) {
    return Json.MAPPER.convertValue(stored, OutgoingMail.class);
  }

  /** Returns the same mail for these recipients of a copy alone. */
  SendOutcome.DeferredCopy deferredFor(List<String> recipients, String to) {
    OutgoingMail copy =
        new OutgoingMail(
            messageId,
            fromName,
            replyTo,
            List.of(),
            recipients,
            subject,
            topic,
            references,
            threadIndex,
            plain,
            html,
            attachments,
            shown(to));
    return new SendOutcome.DeferredCopy(recipients.get(0), Json.MAPPER.valueToTree(copy));
  }

  private Shown shown(String to) {
    return original == null ? new Shown(to, cc) : original;
  }

  MessagePreview preview() {
    return new MessagePreview(
        subject,
        requireNonNullElse(plain, ""),
        html,
        attachments.stream().map(file -> requireNonNull(file.fileuuid())).toList(),
        List.of());
  }

  /** Writes no Bcc header, because those recipients must appear only in the envelope. */
  MimeMessage toMime(Session session, String from, String to, StoredFiles files)
      throws MessagingException, IOException {
    MimeMessage mime =
        new MimeMessage(session) {
          @Override
          protected void updateMessageID() throws MessagingException {
            setHeader("Message-ID", "<" + OutgoingMail.this.messageId + ">");
          }
        };
    mime.setFrom(new InternetAddress(from, fromName, CHARSET));
    Shown shown = shown(to);
    mime.setRecipients(Message.RecipientType.TO, shown.to());
    if (!shown.cc().isEmpty()) {
      mime.setRecipients(Message.RecipientType.CC, String.join(",", shown.cc()));
    }
    mime.setSubject(subject, CHARSET);
    header(mime, "Reply-To", replyTo);
    header(mime, Bounce.OWN_ID, "<" + messageId + ">");
    if (!references.isEmpty()) {
      header(mime, "In-Reply-To", "<" + references.get(references.size() - 1) + ">");
      header(mime, "References", "<" + String.join("> <", references) + ">");
    }
    header(
        mime,
        "Thread-Topic",
        topic.isEmpty() ? null : MimeUtility.encodeText(topic, CHARSET, null));
    header(mime, "Thread-Index", threadIndex);
    // These suppress out-of-office replies, and mark the mail as automatic if it comes back.
    header(mime, "Auto-Submitted", "auto-generated");
    header(mime, "X-Auto-Response-Suppress", "OOF, AutoReply");
    if (attachments.isEmpty()) {
      body(mime);
    } else {
      MimeMultipart mixed = new MimeMultipart(body(new MimeBodyPart()));
      for (OutboundFile file : attachments) {
        mixed.addBodyPart(attachment(file, files));
      }
      mime.setContent(mixed);
    }
    mime.saveChanges();
    return mime;
  }

  private static void header(MimeMessage mime, String name, @Nullable String value)
      throws MessagingException {
    if (value != null) {
      mime.setHeader(name, MimeUtility.fold(name.length() + 2, value));
    }
  }

  private <P extends MimePart> P body(P part) throws MessagingException {
    if (plain != null && html != null) {
      part.setContent(
          new MimeMultipart(
              "alternative",
              text(new MimeBodyPart(), plain, "plain"),
              text(new MimeBodyPart(), html, "html")));
      return part;
    }
    return html == null
        ? text(part, requireNonNullElse(plain, ""), "plain")
        : text(part, html, "html");
  }

  private static <P extends MimePart> P text(P part, String text, String subtype)
      throws MessagingException {
    part.setText(text, CHARSET, subtype);
    return part;
  }

  private static MimeBodyPart attachment(OutboundFile file, StoredFiles files)
      throws MessagingException {
    // Only base64 keeps a file's bytes intact, and MIME forbids it for multipart and message types.
    String type =
        file.contentType().matches("(?!multipart/|message/)[\\w.+-]+/[\\w.+-]+")
            ? file.contentType()
            : "application/octet-stream";
    ParameterList name = new ParameterList();
    name.set("filename", ThreadHead.oneLine(file.filename()), CHARSET);
    MimeBodyPart part = new MimeBodyPart();
    part.setDataHandler(
        new DataHandler(new StoredFile(files, requireNonNull(file.fileuuid()), type)));
    part.setHeader("Content-Type", type);
    part.setHeader("Content-Transfer-Encoding", "base64");
    part.setHeader("Content-Disposition", new ContentDisposition("attachment", name).toString());
    return part;
  }

  private record StoredFile(StoredFiles files, UUID id, String type) implements DataSource {
    @Override
    public InputStream getInputStream() {
      return files.open(id);
    }

    @Override
    public OutputStream getOutputStream() throws IOException {
      throw new IOException("A stored file is only read");
    }

    @Override
    public String getContentType() {
      return type;
    }

    @Override
    public String getName() {
      return id.toString();
    }
  }
}
