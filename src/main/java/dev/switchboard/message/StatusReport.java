package dev.switchboard.message;

import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a provider says of an outgoing message, in a status or a bounce.
 *
 * @param value such as {@code delivered}
 * @param recipientCheck is given if the message may have had other recipients than its peer
 */
public record StatusReport(
    String value,
    @Nullable MessageRef message,
    @Nullable SendReference reference,
    @Nullable ProviderError error,
    @Nullable RecipientCheck recipientCheck) {
  /** Tells the peer's failure from that of someone who only got a copy. */
  @FunctionalInterface
  public interface RecipientCheck {
    /**
     * Returns the error for this recipient, or nothing if the report is only about others.
     *
     * @param part the JSON of the part that was sent, as the channel prepared it
     */
    Optional<ProviderError> errorFor(String to, String part);
  }

  public StatusReport(
      String value,
      @Nullable MessageRef message,
      @Nullable SendReference reference,
      @Nullable ProviderError error) {
    this(value, message, reference, error, null);
  }

  /** Returns the report as it applies to this recipient, if it does. The part is read if needed. */
  public Optional<StatusReport> forRecipient(String to, Supplier<String> part) {
    return recipientCheck == null
        ? Optional.of(this)
        : recipientCheck
            .errorFor(to, part.get())
            .map(own -> new StatusReport(value, message, reference, own));
  }
}
