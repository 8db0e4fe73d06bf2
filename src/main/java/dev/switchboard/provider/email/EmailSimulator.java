package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.ItemSource;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.message.Text;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.ProfileType;
import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.settings.EmailSettings;
import jakarta.activation.DataHandler;
import jakarta.inject.Singleton;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.util.ByteArrayDataSource;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UnsupportedEncodingException;
import java.net.URLEncoder;
import java.util.List;
import java.util.Properties;

/** Builds the mail that a mail server would post for a simulated customer. */
@Singleton
final class EmailSimulator implements ChannelSimulator<EmailSettings> {
  private final EmailChannel channel;
  private final MailItems items;

  EmailSimulator(EmailChannel channel, MailItems items) {
    this.channel = channel;
    this.items = items;
  }

  @Override
  public ProfileType<EmailSettings> type() {
    return channel;
  }

  @Override
  public String defaultCustomer() {
    return "ann@example.com";
  }

  @Override
  public boolean acceptsRawMessages() {
    return true;
  }

  @Override
  public ItemSource<EmailSettings> itemsOf(CustomerAction action) {
    return (profiles, current) -> {
      byte[] mail =
          action.raw() == null
              ? write(current.settings().address(), action)
              : action.raw().getBytes(UTF_8);
      return List.of(items.read(current, new PostedMail(Format.RAW, List.of(), Bytes.of(mail))));
    };
  }

  @Override
  public ObjectNode platformFields(StubMessage message) {
    ObjectNode mail =
        Json.MAPPER
            .createObjectNode()
            .put("subject", Text.cut(message.text().lines().findFirst().orElse(""), 60))
            .put("message", message.text());
    if (message.thread() != null) {
      mail.putObject("stubsession").put("sessionuuid", message.thread());
    }
    return mail;
  }

  private static byte[] write(String mailbox, CustomerAction action) {
    try {
      InternetAddress from = sender(action);
      // The Message-ID then names the sender's domain, and this host's name is not looked up.
      Properties settings = new Properties();
      settings.put("mail.from", from.getAddress());
      MimeMessage mail = new MimeMessage(Session.getInstance(settings));
      mail.setFrom(from);
      mail.setRecipients(Message.RecipientType.TO, mailbox);
      mail.setSubject(oneLine(requireNonNullElse(action.subject(), "")), "UTF-8");
      if (action.replyTo() != null) {
        mail.setHeader("In-Reply-To", oneLine(action.replyTo()));
      }
      if (action.file() == null) {
        mail.setText(action.text(), "UTF-8");
      } else {
        mail.setContent(withFile(action.text(), action.file()));
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      mail.writeTo(bytes);
      return bytes.toByteArray();
    } catch (MessagingException | IOException e) {
      throw RequestException.invalid("The mail cannot be written: " + e.getMessage());
    }
  }

  private static InternetAddress sender(CustomerAction action) throws UnsupportedEncodingException {
    try {
      InternetAddress from = new InternetAddress(action.from(), true);
      from.setPersonal(oneLine(action.name()), "UTF-8");
      return from;
    } catch (AddressException e) {
      throw RequestException.invalid("from", "must be an address, such as ann@example.com");
    }
  }

  private static MimeMultipart withFile(String body, CustomerAction.Upload upload)
      throws MessagingException {
    MimeBodyPart text = new MimeBodyPart();
    text.setText(body, "UTF-8");
    MimeBodyPart file = new MimeBodyPart();
    file.setDataHandler(
        new DataHandler(new ByteArrayDataSource(upload.bytes(), "application/octet-stream")));
    file.setHeader("Content-Type", oneLine(upload.contentType()));
    file.setHeader("Content-Transfer-Encoding", "base64");
    file.setHeader(
        "Content-Disposition",
        "attachment; filename*=UTF-8''"
            + URLEncoder.encode(upload.name(), UTF_8).replace("+", "%20"));
    return new MimeMultipart(text, file);
  }

  private static String oneLine(String text) {
    return text.replaceAll("\\p{Cntrl}", " ");
  }
}
