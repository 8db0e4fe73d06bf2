package dev.switchboard.channel;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Content;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Reads values that chat providers write in the same way. A malformed value gives null. */
public final class ProviderJson {
  private static final long LAST_SECOND_OF_9999 = 253_402_300_799L;

  private ProviderJson() {}

  /** Returns a message's text exactly as it was written, even if it is blank. */
  public static @Nullable String verbatim(JsonNode text) {
    return text.isTextual() || text.isNumber() ? text.asText() : null;
  }

  public static @Nullable Instant unixTime(long seconds) {
    return seconds >= 0 && seconds <= LAST_SECOND_OF_9999 ? Instant.ofEpochSecond(seconds) : null;
  }

  /** Reads the members {@code latitude} and {@code longitude} of an object. */
  public static Content.@Nullable Location location(
      JsonNode point, @Nullable String name, @Nullable String address) {
    double latitude = point.path("latitude").asDouble(Double.NaN);
    double longitude = point.path("longitude").asDouble(Double.NaN);
    return Double.isFinite(latitude) && Double.isFinite(longitude)
        ? new Content.Location(latitude, longitude, name, address)
        : null;
  }
}
