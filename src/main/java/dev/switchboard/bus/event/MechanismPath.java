package dev.switchboard.bus.event;

/** A mechanism with a path, pattern or shape, written as {@code evt|orders.1042.paid}. */
public record MechanismPath(Mechanism mechanism, String path) {
  public static MechanismPath of(Event event) {
    return new MechanismPath(event.mechanism(), event.path());
  }

  public static MechanismPath parse(String text) {
    int bar = text.indexOf('|');
    return new MechanismPath(Mechanism.of(text.substring(0, bar)), text.substring(bar + 1));
  }

  public String format() {
    return mechanism.label() + "|" + path;
  }
}
