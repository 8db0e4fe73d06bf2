package dev.switchboard.outbound.queue;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramMessages;
import dev.switchboard.harness.Uploads;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.Inbox;
import dev.switchboard.provider.email.smtp.SmtpStandIn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Posts every request of the manual's page, with the names of this test's profiles. */
class SendingManualIT {
  @Test
  void everyRequestReachesItsProviderAndEveryTypeIsShown() throws IOException {
    String page = Files.readString(Path.of("docs", "notifications.md"));
    String file =
        Uploads.upload(HTTP, "invoice.pdf", "application/pdf", Uploads.noise(100)).at("/fileuuid");
    Set<String> types = new HashSet<>();
    try (SendingNumber wa = SendingNumber.create().withOpenWindows(SendingNumber.ANN);
        TelegramMessages telegram = new TelegramMessages();
        SmtpStandIn relay = new SmtpStandIn()) {
      TelegramBot bot = TelegramBot.create(TelegramBot.at(telegram));
      Inbox inbox =
          Inbox.create("'smtp':{'host':'127.0.0.1','port':" + relay.port() + ",'security':'none'}");
      Map<String, String> profiles =
          Map.of(
              "meta_whatsapp", wa.number().name(), "telegram", bot.name(), "email", inbox.name());
      for (String request :
          Pattern.compile("(?s)```json\n(\\{[^`]*\"platforms\".*?)```")
              .matcher(page)
              .results()
              .map(block -> block.group(1))
              .toList()) {
        Map.Entry<String, JsonNode> platform =
            Json.read(request).path("platforms").properties().iterator().next();
        String own =
            request
                .replace("\"acme\"", "\"" + profiles.get(platform.getKey()) + "\"")
                .replace("<fileuuid>", file);

        Notified.send(HTTP, own)
            .await(platform.getKey().equals("meta_whatsapp") ? "accepted" : "sent");
        types.add(platform.getKey() + " " + platform.getValue().path("message_type").asText());
      }
    }

    assertThat(types).filteredOn(type -> type.startsWith("meta_whatsapp")).hasSize(10);
    assertThat(types).filteredOn(type -> type.startsWith("telegram")).hasSize(5);
    assertThat(types).contains("email ");
  }
}
