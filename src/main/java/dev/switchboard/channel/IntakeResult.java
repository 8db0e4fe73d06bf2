package dev.switchboard.channel;

/** Counts what became of a request's items. It is the usual answer of a webhook. */
public record IntakeResult(int accepted, int duplicates, int parked) {
  public static final IntakeResult NOTHING = new IntakeResult(0, 0, 0);
  public static final IntakeResult ONE_ACCEPTED = new IntakeResult(1, 0, 0);
  public static final IntakeResult ONE_DUPLICATE = new IntakeResult(0, 1, 0);
  public static final IntakeResult ONE_PARKED = new IntakeResult(0, 0, 1);

  public IntakeResult plus(IntakeResult other) {
    return new IntakeResult(
        accepted + other.accepted, duplicates + other.duplicates, parked + other.parked);
  }
}
