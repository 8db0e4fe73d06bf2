package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Child;
import dev.switchboard.harness.Node;
import java.util.Map;
import java.util.regex.Pattern;

/** Adds the flags that {@code --help} prints. */
final class PublicInterfaceFlags {
  private PublicInterfaceFlags() {}

  static void addTo(PublicInterfaceFacts facts) {
    try (Node help = Node.launch(Child.BUILD, Map.of(), "--help")) {
      assertThat(help.awaitExit()).as(help::output).isZero();
      Pattern.compile("(?<!\\S)--[a-z][a-z-]*")
          .matcher(help.output())
          .results()
          .forEach(flag -> facts.add("flag", flag.group()));
    }
  }
}
