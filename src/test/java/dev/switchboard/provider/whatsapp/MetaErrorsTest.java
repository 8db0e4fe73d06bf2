package dev.switchboard.provider.whatsapp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.channel.send.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class MetaErrorsTest {
  private static final Pattern ROW = Pattern.compile("(?m)^\\| ([a-z, ]+) \\| ([\\d, ]+) \\|");

  @Test
  void everyCodeHasTheFaultThatTheManualGivesIt() throws IOException {
    String manual = Files.readString(Path.of("docs/send-errors.md"));
    String table = manual.substring(manual.indexOf("## WhatsApp"), manual.indexOf("## Telegram"));
    Map<Integer, Fault> listed = new HashMap<>();
    for (var row : ROW.matcher(table).results().toList()) {
      Fault fault = Fault.valueOf(row.group(1).replaceAll("[, ]+", "_").toUpperCase(Locale.ROOT));
      Pattern.compile(", ")
          .splitAsStream(row.group(2))
          .forEach(code -> listed.put(Integer.valueOf(code), fault));
    }

    for (int code = 0; code < 200_000; code++) {
      Fault expected = listed.getOrDefault(code / 100 == 2 ? 200 : code, Fault.MESSAGE);
      assertThat(MetaErrors.faultOf(code)).as("code %d", code).isEqualTo(expected);
    }
  }
}
