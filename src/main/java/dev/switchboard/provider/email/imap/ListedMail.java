package dev.switchboard.provider.email.imap;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A mail as the folder lists it. What the server did not tell is null.
 *
 * @param size is only an estimate on Exchange
 */
record ListedMail(
    long uid, @Nullable Boolean seen, @Nullable Instant receivedAt, @Nullable Long size) {
  boolean hasDateAndFlags() {
    return receivedAt != null && seen != null;
  }
}
