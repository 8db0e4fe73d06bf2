package dev.switchboard.interpolation;

import com.fasterxml.jackson.databind.JsonNode;
import io.netty.buffer.ByteBufUtil;

/**
 * Limits the output and the work of one interpolation. Work has its own limit because nested loops
 * can run without writing anything. Work is counted in steps, such as a look-up or a token of a
 * loop, so that a busy node refuses no more templates than an idle one.
 */
final class RenderBudget {
  private static final int MAX_STEPS = 2_000_000;
  private static final int CHARACTERS_PER_STEP = 16;

  private final long maxBytes;
  private final SharedStepBudget shared;
  private long bytes;
  private long steps;

  RenderBudget(long maxBytes, SharedStepBudget shared) {
    this.shared = shared;
    this.maxBytes = maxBytes;
  }

  void chargeOutput(CharSequence text) {
    chargeBytes(ByteBufUtil.utf8Bytes(text));
  }

  /** Counts a value that is passed on whole, at about the size of its JSON. */
  void chargeOutput(JsonNode value) {
    if (value.isValueNode()) {
      chargeOutput(value.asText());
      return;
    }
    chargeBytes(2L + value.size());
    value.fieldNames().forEachRemaining(this::chargeOutput);
    value.forEach(this::chargeOutput);
  }

  void chargeArgument(String text) {
    chargeSteps(1 + text.length() / CHARACTERS_PER_STEP);
  }

  void chargeSteps(long count) {
    steps += count;
    if (steps > MAX_STEPS) {
      throw new InterpolationException(
          "the template takes more than the limit of " + MAX_STEPS + " steps; nest fewer loops");
    }
    if (steps > SharedStepBudget.FREE_STEPS) {
      shared.charge(Math.min(count, steps - SharedStepBudget.FREE_STEPS));
    }
  }

  private void chargeBytes(long count) {
    bytes += count;
    if (bytes > maxBytes) {
      throw new InterpolationException("the result grows past the limit of " + maxBytes + " bytes");
    }
    chargeSteps(count / CHARACTERS_PER_STEP);
  }
}
