package dev.switchboard.interpolation;

/**
 * Limits the total steps of many interpolations, such as those of one transaction. The first steps
 * of each are free, so ordinary templates still run after costly ones have used up the budget.
 */
public final class SharedStepBudget {
  static final int FREE_STEPS = 5_000;
  private static final int SHARED_STEPS = 20_000_000;

  private long used;

  void charge(long steps) {
    used += steps;
    if (used > SHARED_STEPS) {
      throw new InterpolationException(
          "the template needs more than %s steps, and the %s that the templates of one transaction share are used up"
              .formatted(FREE_STEPS, SHARED_STEPS));
    }
  }
}
