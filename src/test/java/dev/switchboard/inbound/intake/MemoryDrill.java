package dev.switchboard.inbound.intake;

import static dev.switchboard.harness.Meta.list;
import static dev.switchboard.harness.Meta.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A node exits when its 512 MB run out. This one shares them with the embedded broker. */
class MemoryDrill {
  @Test
  void theCostliestBodiesGet200Or503() {
    try (Node node =
            Node.launch(
                    List.of(),
                    List.of("-XX:TieredStopAtLevel=1", "-XX:+UseG1GC"),
                    Node.JAR,
                    Scratch.folder(),
                    Map.of())
                .ready();
        Consumed kafka = new Consumed(node)) {
      WhatsAppNumber number =
          new WhatsAppNumber(node.http(), kafka, "memory", "1", "secret")
              .save("'default_stubref':'STUB'");
      // One emoji makes Java keep every character of the text in two bytes.
      String longest = "😀" + "x".repeat((4 << 20) - 10_000);
      String longestSmall = "😀" + "x".repeat(32_000);
      List<HttpRequest.Builder> requests =
          IntStream.range(0, 208)
              .mapToObj(i -> text("2782000" + (1000 + i), i < 8 ? longest : longestSmall))
              .map(message -> number.request(number.bodyWith(list("messages", message))))
              .toList();

      List<CompletableFuture<Http.Answer>> answers = new ArrayList<>();
      requests.subList(0, 8).forEach(request -> answers.add(Http.sendAsync(request)));
      Wait.until(
          "a large body's commit",
          () ->
              answers.stream()
                  .anyMatch(answer -> answer.isDone() && answer.join().status() == 200));
      requests.subList(8, 208).forEach(request -> answers.add(Http.sendAsync(request)));
      List<Integer> statuses = answers.stream().map(answer -> answer.join().status()).toList();

      assertThat(statuses).isSubsetOf(200, 503);
      number.receive(text("27820000001", longest));
      assertThat(number.actions())
          .hasSize(1 + (int) statuses.stream().filter(status -> status == 200).count());
    }
  }
}
