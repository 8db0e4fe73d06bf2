package dev.switchboard.app.startup;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Checks the user's settings. Each failure says what to do. */
public final class Preflight {
  private static final int MIN_KEY_LENGTH = 32;
  private static final Pattern ONLY_REFERENCES = Pattern.compile("(\\$\\{[A-Za-z_.-][\\w.-]*:?})+");

  private Preflight() {}

  /** Checks the keys, and gives them to Quarkus as they were typed. */
  public static void checkKeys(EarlyConfig settings, StartupLog log) {
    Stream.of(EarlyConfig.API_KEY, EarlyConfig.SECRET_KEY)
        .forEach(name -> checkKey(settings, name, /* required= */ true, log));
    Stream.of("switchboard.second-api-key", "switchboard.second-secret-key")
        .forEach(name -> checkKey(settings, name, /* required= */ false, log));
  }

  private static void checkKey(
      EarlyConfig settings, String name, boolean required, StartupLog log) {
    String typed = settings.find(name).orElse("").strip();
    Optional<String> former = settings.read(name, Reading.Kind.FORMER).map(String::strip);
    // The name of a variable that is not set would be a key that anyone could guess.
    String key = ONLY_REFERENCES.matcher(typed).matches() ? "" : typed;
    EarlyConfig.require(
        key.length() >= MIN_KEY_LENGTH || (key.isEmpty() && !required),
        name,
        MIN_KEY_LENGTH + " characters or more, such as the output of `openssl rand -hex 32`");
    if (!typed.isEmpty() && !former.equals(Optional.of(key))) {
      LiteralValues.set(name, key);
    }

    // No release has started with a shorter key.
    String alsoAccepted =
        former.filter(text -> text.length() >= MIN_KEY_LENGTH && !text.equals(typed)).orElse("");
    LiteralValues.set(name.replace("switchboard.", "switchboard.former."), alsoAccepted);
    if (!alsoAccepted.isEmpty()) {
      log.warn(
          EarlyConfig.variable(name)
              + " is accepted both as typed and as earlier releases read it, with each $ and"
              + " backslash as an escape or an expression.");
    }
  }

  public static void checkFormats(EarlyConfig settings) {
    for (String name : List.of("switchboard.path-root", "switchboard.topic-prefix")) {
      EarlyConfig.require(
          settings.get(name).matches("[A-Za-z0-9_-]+(\\.[A-Za-z0-9_-]+)*"),
          name,
          "words of letters, digits, _ and -, joined by dots");
    }
    // A number without a unit would be read as seconds, and remove nearly all of the log.
    List<String> lifetimes =
        new ArrayList<>(List.of("switchboard.retention.log", "switchboard.retention.uploads"));
    String idle = "switchboard.retention.idle-conversations";
    settings.find(idle).ifPresent(set -> lifetimes.add(idle));
    for (String name : lifetimes) {
      EarlyConfig.require(
          settings.get(name).strip().matches("(?i)[1-9]\\d{0,4}[dhms]"),
          name,
          "a number of up to five digits with its unit (d, h, m or s), such as 30d");
    }
  }
}
