package dev.switchboard.inbound.polling;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.PollerIntake;
import dev.switchboard.inbound.intake.Intake;
import dev.switchboard.inbound.intake.LargeInputs;
import dev.switchboard.profile.Profile;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Passes polled items to the intake, under the same memory limit as large webhook requests. */
@Singleton
final class PolledItemReceiver implements PollerIntake {
  private final Intake intake;
  private final LargeInputs largeInputs;

  PolledItemReceiver(Intake intake, LargeInputs largeInputs) {
    this.intake = intake;
    this.largeInputs = largeInputs;
  }

  @Override
  public CompletableFuture<IntakeResult> submit(Profile<?> profile, List<InboundItem> items) {

    return largeInputs.withPermit(InboundItem.weightOf(items), () -> intake.submit(profile, items));
  }
}
