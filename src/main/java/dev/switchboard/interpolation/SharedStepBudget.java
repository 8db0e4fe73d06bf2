package dev.switchboard.interpolation;

/**
 * The steps that many interpolations may take together, such as all those of one transaction. Each
 * has a few of its own, so ordinary templates still run when costly ones have used up the rest.
 */
public final class SharedStepBudget {
  static final int OWN_STEPS = 5_000;
  private static final int SHARED_STEPS = 20_000_000;

  private long taken;

  void take(long steps) {
    taken += steps;
    if (taken > SHARED_STEPS) {
      throw new InterpolationException(
          "the template needs more than "
              + OWN_STEPS
              + " steps, and the "
              + SHARED_STEPS
              + " that the templates of one transaction share are used up");
    }
  }
}
