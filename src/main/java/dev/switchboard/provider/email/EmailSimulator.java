package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.inbound.webhook.SandboxReceiver;
import dev.switchboard.message.Text;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.mime.Bytes;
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

/** Writes for the simulator the mail that a mail server would post. */
@Singleton
final class EmailSimulator implements ChannelSimulator {
  private final EmailChannel channel;
  private final MailItems items;
  private final SandboxReceiver sandbox;

  EmailSimulator(EmailChannel channel, MailItems items, SandboxReceiver sandbox) {
    this.channel = channel;
    this.items = items;
    this.sandbox = sandbox;
  }

  @Override
  public String channel() {
    return channel.channel();
  }

  @Override
  public String usualCustomer() {
    return "ann@example.com";
  }

  @Override
  public boolean hasThreads() {
    return true;
  }

  @Override
  public boolean acceptsRawMessages() {
    return true;
  }

  @Override
  public Arrived deliver(String profile, CustomerAction act) {
    return sandbox.deliver(
        channel,
        profile,
        act,
        (profiles, own) -> {
          byte[] mail =
              act.raw() == null ? write(own.settings().address(), act) : act.raw().getBytes(UTF_8);
          return List.of(items.read(own, new PostedMail(Format.RAW, List.of(), Bytes.of(mail))));
        });
  }

  @Override
  public ObjectNode platforms(String profile, StubMessage prompt) {
    ObjectNode platforms = Json.MAPPER.createObjectNode();
    ObjectNode mail =
        platforms
            .putObject("email")
            .put("mailbox_name", profile)
            .put("subject", Text.cut(prompt.text().lines().findFirst().orElse(""), 60))
            .put("message", prompt.text());
    if (prompt.thread() != null) {
      mail.putObject("stubsession").put("sessionuuid", prompt.thread());
    }
    return platforms;
  }

  private static byte[] write(String mailbox, CustomerAction act) {
    try {
      InternetAddress from = sender(act);
      // The Message-ID then names the sender's domain, and this host's name is not looked up.
      Properties settings = new Properties();
      settings.put("mail.from", from.getAddress());
      MimeMessage mail = new MimeMessage(Session.getInstance(settings));
      mail.setFrom(from);
      mail.setRecipients(Message.RecipientType.TO, mailbox);
      mail.setSubject(oneLine(requireNonNullElse(act.subject(), "")), "UTF-8");
      if (act.replyTo() != null) {
        mail.setHeader("In-Reply-To", oneLine(act.replyTo()));
      }
      if (act.file() == null) {
        mail.setText(act.text(), "UTF-8");
      } else {
        mail.setContent(withFile(act.text(), act.file()));
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      mail.writeTo(bytes);
      return bytes.toByteArray();
    } catch (MessagingException | IOException e) {
      throw RequestException.invalid("The mail cannot be written: " + e.getMessage());
    }
  }

  private static InternetAddress sender(CustomerAction act) throws UnsupportedEncodingException {
    try {
      InternetAddress from = new InternetAddress(act.from(), true);
      from.setPersonal(oneLine(act.name()), "UTF-8");
      return from;
    } catch (AddressException e) {
      throw RequestException.invalid("from", "must be an address, such as ann@example.com");
    }
  }

  private static MimeMultipart withFile(String words, CustomerAction.Upload upload)
      throws MessagingException {
    MimeBodyPart text = new MimeBodyPart();
    text.setText(words, "UTF-8");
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
