package dev.switchboard.inbound.intake;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.ProfileCache;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletionException;

/** Reads a parked item again, and routes it if that now succeeds. */
@Singleton
public final class ParkedRetry {
  private final MessageLog log;
  private final ProfileCache profiles;
  private final Intake intake;
  private final LargeInputs largeInputs;
  private final Channels channels;

  ParkedRetry(
      MessageLog log,
      ProfileCache profiles,
      Intake intake,
      LargeInputs largeInputs,
      Channels channels) {
    this.log = log;
    this.profiles = profiles;
    this.intake = intake;
    this.largeInputs = largeInputs;
    this.channels = channels;
  }

  public void retry(UUID id) {
    LogEntry entry = log.find(id).orElseThrow(MessageLog::unknown);
    String notParked = "This message is not parked, so there is nothing to retry.";
    byte[] input = log.retryInput(id).orElseThrow(() -> RequestException.conflict(notParked));
    LargeInputs.Permit permit = largeInputs.acquire(input.length).join();
    try {
      retry(entry, input);
    } catch (CompletionException e) {
      throw e.getCause() instanceof StaleProfileException
          ? RequestException.unavailable("A profile has just changed. Send the request again.")
          : e;
    } finally {
      permit.release();
    }
  }

  static RequestException staysParked(String reason) {
    return new RequestException(
        RequestException.Kind.UNPROCESSABLE, "The message stays parked. " + reason);
  }

  private void retry(LogEntry entry, byte[] input) {
    UUID dedupeKey = requireNonNull(entry.dedupeKey);
    List<InboundItem> items =
        channels.get(entry.channel).reread(profiles.refresh().join(), entry.profile, input);
    boolean allParked = items.stream().allMatch(InboundItem::isParked);
    for (InboundItem item : items) {
      if (item.parsed() instanceof ParsedItem.Parked parked
          && (allParked || item.dedupeKeys().contains(dedupeKey))) {
        throw staysParked(parked.reason());
      }
    }
    Submission.Retried retried = new Submission.Retried(entry.id, entry.receivedAt, dedupeKey);
    IntakeResult result = intake.submit(new Submission(List.of(), items, retried, null)).join();
    if (result.duplicates() == items.size()) {
      throw RequestException.conflict(
          "The provider has delivered this message again and it was routed then, so the parked copy"
              + " is removed.");
    }
  }
}
