package dev.switchboard.interpolation;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;

/**
 * What one interpolation may still write and do. Work is counted apart from size because nested
 * loops can spin without writing anything, and in steps so that the outcome never depends on load.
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

  void write(CharSequence text) {
    long length = text.length();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= 0x80) {
        length += c < 0x800 || Character.isSurrogate(c) ? 1 : 2;
      }
    }
    grow(length);
  }

  /** Counts a value that is passed on whole, at about the size of its JSON. */
  void write(JsonNode value) {
    if (value.isValueNode()) {
      write(value.asText());
      return;
    }
    grow(2L + value.size());
    for (Map.Entry<String, JsonNode> property : value.properties()) {
      write(property.getKey());
    }
    value.forEach(this::write);
  }

  void read(String text) {
    work(1 + text.length() / CHARACTERS_PER_STEP);
  }

  void work(long count) {
    steps += count;
    if (steps > MAX_STEPS) {
      throw new InterpolationException(
          "the template takes more than the limit of " + MAX_STEPS + " steps; nest fewer loops");
    }
    if (steps > SharedStepBudget.OWN_STEPS) {
      shared.take(Math.min(count, steps - SharedStepBudget.OWN_STEPS));
    }
  }

  private void grow(long count) {
    bytes += count;
    if (bytes > maxBytes) {
      throw new InterpolationException("the result grows past the limit of " + maxBytes + " bytes");
    }
    work(count / CHARACTERS_PER_STEP);
  }
}
