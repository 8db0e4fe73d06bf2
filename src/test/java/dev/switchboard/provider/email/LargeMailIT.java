package dev.switchboard.provider.email;

import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.io.ByteArrayInputStream;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shared node has a 512 MB heap, holds the Kafka broker too, and exits if it runs out. */
class LargeMailIT {
  @Test
  void tenMailsOf25MegabytesPassAtOnceWhileChatIsAnswered(@TempDir Path folder) throws Exception {
    byte[] file = new byte[19 << 20];
    new Random(1).nextBytes(file);
    Letter letter = new Letter("big@x", Inbox.ADDRESS, file);
    Letter.Mode[] modes = Letter.Mode.values();
    for (Letter.Mode mode : modes) {
      Files.write(folder.resolve(mode.name()), letter.as(mode));
    }
    assertThat(Files.size(folder.resolve("RAW"))).isGreaterThan(25 << 20);
    WhatsAppNumber chat = WhatsAppNumber.create();
    List<Inbox> inboxes = new ArrayList<>();
    List<CompletableFuture<Http.Answer>> answers = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      Letter.Mode mode = modes[i % modes.length];
      inboxes.add(Inbox.create());
      answers.add(
          Http.sendAsync(
              inboxes
                  .get(i)
                  .request(
                      mode.route,
                      Inbox.SECRET,
                      BodyPublishers.ofFile(folder.resolve(mode.name())))));
    }
    LongSummaryStatistics chatMillis = new LongSummaryStatistics();
    Wait.until(
        "the mails' answers",
        () -> {
          long start = System.nanoTime();
          chat.receive(Meta.text("27820000001", "Hello"));
          chatMillis.accept((System.nanoTime() - start) / 1_000_000);
          return answers.stream().allMatch(CompletableFuture::isDone);
        });
    System.out.println("Chat answers meanwhile, in ms: " + chatMillis);
    assertThat(chatMillis.getCount()).isGreaterThan(10);
    for (int i = 0; i < 10; i++) {
      answers.get(i).join().expectReceipt(1, 0, 0);
      assertThat(
              Arrays.mismatch(
                  Inbox.file(inboxes.get(i).lastEvent().message().at("/attachments/0")), file))
          .isEqualTo(-1);
    }
    byte[] raw =
        HTTP.get("/messages/" + inboxes.get(0).lastEvent().at("/message/id") + "/raw")
            .response()
            .body();
    assertThat(Arrays.mismatch(raw, letter.raw())).isEqualTo(-1);
  }

  @Test
  void manyMailsOfHugeTextAtOnceFitTheHeap() {
    // One emoji makes Java keep every character of a text in two bytes.
    String text = "😀" + "All work and no play. ".repeat(90_000);
    String parts =
        Stream.of("plain", "html")
            .map(type -> "--b\nContent-Type: text/" + type + "\n\n" + text + "\n")
            .collect(Collectors.joining());
    byte[] mail =
        Inbox.mail(parts + "--b--", "Content-Type: multipart/alternative; boundary=b")
            .getBytes(UTF_8);
    Stream.generate(Inbox::create).limit(12).toList().stream()
        .map(
            inbox ->
                Http.sendAsync(
                    inbox.request("raw", Inbox.SECRET, BodyPublishers.ofByteArray(mail))))
        .toList()
        .forEach(answer -> answer.join().expectReceipt(1, 0, 0));
  }

  @Test
  void formattingThatIsLeftOpenIsNotCopiedIntoEveryParagraph() {
    String attributes =
        IntStream.range(0, 500).mapToObj(i -> " a" + i).collect(Collectors.joining());
    String open =
        Stream.of("b i u s em tt big code font small strike strong".split(" "))
            .map(tag -> "<" + tag + attributes + ">")
            .collect(Collectors.joining());
    Published event =
        Inbox.create()
            .receive(Inbox.mail("<p>" + open + "<p>x".repeat(29_000), "Content-Type: text/html"));
    assertThat(event.at("/message/text")).isEqualTo("x\n\n".repeat(29_000).strip());
  }

  @Test
  void aHugeTextIsCutForKafkaAndKeptWholeAsAFile() {
    String text = "All work and no play. ".repeat(200_000);
    Published event = Inbox.create().receive(Inbox.mail(text));
    assertThat(event.at("/truncated")).isEqualTo("true");
    assertThat(Inbox.file(event.message().at("/attachments/0"))).hasSize(text.length());
  }

  @Test
  void aRequestPastTheLimitIsRefusedWhetherOrNotItDeclaresItsLength() {
    Inbox inbox = Inbox.create();
    byte[] body = new byte[(100 << 20) + 1];
    var undeclared = BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body));
    for (var publisher :
        List.of(undeclared, BodyPublishers.fromPublisher(undeclared, body.length))) {
      assertThat(Http.send(inbox.request("raw", Inbox.SECRET, publisher)).expect(413).text())
          .contains("SWITCHBOARD_LIMITS_EMAIL_REQUEST");
    }
    assertThat(inbox.log("")).isEmpty();
  }
}
