package dev.switchboard.app.startup;

import dev.switchboard.platform.json.Json;
import java.time.Instant;

/** Prints messages while Quarkus is not running, as JSON if the log is configured so. */
public final class StartupLog {
  private final boolean json;

  private record Line(String timestamp, String level, String message) {}

  public StartupLog(EarlyConfig settings) {
    json = settings.find("switchboard.log.json").map(Boolean::parseBoolean).orElse(false);
  }

  public void info(String message) {
    System.out.println(line("INFO", message));
  }

  public void warn(String message) {
    System.err.println(line("WARN", message));
  }

  public void error(String message) {
    System.err.println(line("ERROR", message));
  }

  private String line(String level, String message) {
    return json ? Json.write(new Line(Instant.now().toString(), level, message)) : message;
  }
}
