package dev.switchboard.inbound.intake;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ParkedItemReader;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.ProfileCache;
import io.quarkus.arc.All;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletionException;

/** Reads a parked item again and, if it can now be placed, routes and numbers it. */
@Singleton
public final class ParkedRetry {
  private final MessageLog log;
  private final ProfileCache profiles;
  private final Intake intake;
  private final LargeInputs large;
  private final List<ParkedItemReader> channels;

  @SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
  private record Parked(ProfileId profile, Submission.Retried entry, byte[] input) {}

  ParkedRetry(
      MessageLog log,
      ProfileCache profiles,
      Intake intake,
      LargeInputs large,
      @All List<ParkedItemReader> channels) {
    this.log = log;
    this.profiles = profiles;
    this.intake = intake;
    this.large = large;
    this.channels = channels;
  }

  public void retry(UUID id) {
    Parked parked = load(id);
    LargeInputs.Permit permit = large.acquire(parked.input().length).join();
    try {
      retry(parked);
    } finally {
      permit.release();
    }
  }

  static RequestException staysParked(String reason) {
    return new RequestException(
        RequestException.Kind.UNPROCESSABLE, "The message stays parked. " + reason);
  }

  private void retry(Parked parked) {
    ParkedItemReader reader =
        channels.stream()
            .filter(channel -> channel.channel().equals(parked.profile().channel()))
            .findFirst()
            .orElseThrow();
    List<InboundItem> items =
        reader.reread(profiles.refresh().join(), parked.profile().name(), parked.input());
    boolean nothingIsPlaced = items.stream().allMatch(InboundItem::isParked);
    for (InboundItem item : items) {
      if (item.reading() instanceof ParsedItem.Parked still
          && (nothingIsPlaced || item.dedupeKeys().contains(parked.entry().dedupeKey()))) {
        throw staysParked(still.reason());
      }
    }
    IntakeResult receipt = submit(new Submission(List.of(), items, parked.entry(), null));
    if (receipt.duplicates() == items.size()) {
      throw RequestException.conflict(
          "The provider has delivered this message again and it was routed then, so the parked copy"
              + " is removed.");
    }
  }

  private IntakeResult submit(Submission submission) {
    try {
      return intake.submit(submission).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof StaleProfileException
          ? RequestException.unavailable("A profile has just changed. Send the request again.")
          : e;
    }
  }

  private Parked load(UUID id) {
    LogEntry entry = log.find(id).orElseThrow(MessageLog::unknown);
    byte[] input =
        log.retryInput(id)
            .orElseThrow(
                () ->
                    RequestException.conflict(
                        "This message is not parked, so there is nothing to retry."));
    return new Parked(
        entry.profileId(),
        new Submission.Retried(entry.id, entry.receivedAt, requireNonNull(entry.dedupeKey)),
        input);
  }
}
