package dev.switchboard.bus;

/** A mechanism with a path or a pattern, written {@code evt|orders.1042.paid}. */
public record MechanismPath(Mechanism mechanism, String path) {
  static MechanismPath of(Event event) {
    return new MechanismPath(event.mechanism(), event.path());
  }

  public static MechanismPath parse(String written) {
    int bar = written.indexOf('|');
    return new MechanismPath(Mechanism.of(written.substring(0, bar)), written.substring(bar + 1));
  }

  public String written() {
    return mechanism.label() + "|" + path;
  }
}
