package dev.switchboard.provider.email;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Real mail, much of it malformed. */
class EmailCorpusIT {
  private static final Pattern AUTOMATIC =
      Pattern.compile(
          "/(lhost|rhost|rfc3464|rfc3834)-|/bounce/|/multipart_report_emails/|mimepart_without_content_type");

  @Test
  void everyMailIsTakenAndOnlyBouncesAndAutoRepliesAreAutomatic() throws Exception {
    List<Path> files = Mails.corpusMails();
    List<String> parked = new ArrayList<>();
    int automatic = 0;
    Inbox inbox = Inbox.create();
    for (Path file : files) {
      String name = file.toString().replace('\\', '/');
      String route =
          name.endsWith(".json")
              ? "postmark"
              : name.contains("sendgrid-python") ? "sendgrid" : "raw";
      byte[] body = Files.readAllBytes(file);
      if (inbox.post(route, body).expect(200).at("/duplicates").equals("1")) {
        inbox = Inbox.create();
        inbox.post(route, body).expect(200);
      }
      JsonNode entry = inbox.log("&limit=1").get(0);
      if (entry.path("parked").asBoolean()) {
        parked.add(file.getFileName() + ": " + entry.path("parked_reason").asText());
      }
      boolean recognised = entry.at("/route/kind").asText().equals("automatic");
      assertThat(recognised).as(name).isEqualTo(AUTOMATIC.matcher(name).find());
      automatic += recognised ? 1 : 0;
    }
    System.out.printf("%d mails, %d automatic, parked: %s%n", files.size(), automatic, parked);
    assertThat(parked).hasSizeLessThanOrEqualTo(files.size() * 2 / 100);
  }
}
