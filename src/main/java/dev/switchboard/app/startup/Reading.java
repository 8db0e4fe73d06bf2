package dev.switchboard.app.startup;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One way to read a server's secrets. Where a secret has a dollar sign or a backslash there are
 * several, and only the server can say which one was meant.
 *
 * @param values the secrets that have several readings, by their variables
 */
record Reading(Kind kind, Map<String, String> values) {
  /** The kinds, in the order in which they are tried. */
  enum Kind {
    /** As typed, with references to other variables replaced. */
    USUAL,
    /** With the escapes and expressions of Quarkus, which earlier releases applied. */
    FORMER,
    /** As typed, even what looks like a reference. */
    VERBATIM
  }

  /** Returns the readings that differ, of the secrets under a prefix. The usual one is first. */
  static List<Reading> allUnder(String prefix, EarlyConfig settings) {
    List<String> unclear = settings.unclearSecrets(prefix);
    Set<Map<String, String>> seen = new HashSet<>();
    return Stream.of(Kind.values())
        .map(kind -> of(kind, unclear, settings))
        .filter(reading -> seen.add(reading.values))
        .toList();
  }

  private static Reading of(Kind kind, List<String> names, EarlyConfig settings) {
    return new Reading(
        kind,
        names.stream()
            .collect(
                Collectors.toMap(
                    EarlyConfig::variable,
                    name ->
                        settings
                            .read(name, kind)
                            .or(() -> settings.read(name, Kind.USUAL))
                            .orElse(""),
                    (one, sameVariable) -> one)));
  }

  /** From now on, the settings have these values, here and in Quarkus. */
  void apply() {
    values.forEach(LiteralValues::set);
  }

  String variables() {
    return values.keySet().stream().sorted().collect(Collectors.joining(", "));
  }

  /** Tells the operator if the server has accepted only what an earlier release sent. */
  void reportAcceptedBy(String server, StartupLog log) {
    if (kind == Kind.FORMER) {
      log.warn(
          ("%s accepts %s only with each $ and backslash read as an escape or an expression, as"
                  + " earlier releases read them. That form is in use; write the value without"
                  + " escapes.")
              .formatted(server, variables()));
    }
  }

  /** The values are secrets. */
  @Override
  public String toString() {
    return kind + " reading of " + variables();
  }
}
