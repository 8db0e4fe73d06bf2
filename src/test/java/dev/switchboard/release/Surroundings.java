package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Servers;
import java.io.IOException;
import java.util.Map;
import java.util.regex.Pattern;

/** The servers and stand-ins around a node. */
final class Surroundings implements AutoCloseable {
  final Servers servers = new Servers(Node.QUICK_START);
  final Providers providers = new Providers();
  final Receiver receiver = new Receiver();
  final MailServer mail = new MailServer();

  Map<String, String> settings() {
    Map<String, String> settings = servers.settings();
    settings.put("SWITCHBOARD_PUBLIC_URL", "https://switchboard.example");
    settings.put("SWITCHBOARD_DELIVERY_ALLOW_PRIVATE", "true");
    settings.put("SWITCHBOARD_TOPIC_PARTITIONS", "2");
    settings.put("SWITCHBOARD_LOG_FAULT_TEXT", "true");
    return settings;
  }

  /** Replaces this run's addresses in a dump with placeholders. */
  String withPlaceholders(String text) {
    for (Map.Entry<String, String> address : addresses().entrySet()) {
      text = text.replaceAll(Pattern.quote(address.getValue()) + "(?!\\d)", address.getKey());
    }
    assertThat(
            Pattern.compile("(127\\.0\\.0\\.1:|localhost:|\"port\\\\?\" ?: ?)\\d+")
                .matcher(text)
                .results()
                .map(found -> found.group()))
        .as("addresses that would not lead to a later run's stand-ins")
        .isEmpty();
    return text;
  }

  /** Replaces a dump's placeholders with this run's addresses. */
  String withAddresses(String text) {
    for (Map.Entry<String, String> address : addresses().entrySet()) {
      text = text.replace(address.getKey(), address.getValue());
    }
    return text;
  }

  /** A mail server's port is a number, written one way in the rows and another in the facts. */
  private Map<String, String> addresses() {
    return Map.of(
        "@providers@", providers.url(),
        "@receiver@", receiver.url(""),
        "@stored-imap-port@", "\\\"port\\\":" + mail.imap.port,
        "@stored-smtp-port@", "\\\"port\\\":" + mail.smtp.port,
        "@shown-imap-port@", "\"port\" : " + mail.imap.port,
        "@shown-smtp-port@", "\"port\" : " + mail.smtp.port);
  }

  @Override
  public void close() throws IOException {
    mail.close();
    receiver.close();
    providers.close();
    servers.close();
  }
}
