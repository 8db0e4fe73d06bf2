package dev.switchboard.platform.http;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;

/** How an HTTP call ended: with an answer that was read in full, or without one. */
public sealed interface SendResult {
  /**
   * The server answered. Unless the status is 2xx, the call's secrets have been redacted.
   *
   * @param body the text as JSON, or a missing node if it is not JSON
   * @param retryAfter is zero if the server sent no usable Retry-After header
   */
  record Answered(int status, JsonNode body, String text, Duration retryAfter)
      implements SendResult {}

  record Unanswered(String reason, RequestProgress progress) implements SendResult {}

  /** How much of a request was written. Only a whole request can have had an effect. */
  enum RequestProgress {
    NO_CONNECTION,
    PART_OF_REQUEST,
    WHOLE_REQUEST
  }
}
