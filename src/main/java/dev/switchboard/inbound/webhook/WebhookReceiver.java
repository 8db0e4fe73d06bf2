package dev.switchboard.inbound.webhook;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.SizeLimit;
import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.channel.WebhookReader;
import dev.switchboard.inbound.intake.Intake;
import dev.switchboard.inbound.intake.LargeInputs;
import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.tracing.Trace;
import dev.switchboard.platform.tracing.Tracing;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import dev.switchboard.profile.ProfileType;
import io.vertx.core.Context;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What every webhook does around its channel's reader: limits, the profile, the intake, the answer.
 */
@Singleton
public final class WebhookReceiver {
  /** Larger bodies are read off the event loop, one at a time, which bounds their trees too. */
  private static final int EVENT_LOOP_BYTES = LargeInputs.SMALL_BYTES;

  private static final int READINGS = 4;

  private final ProfileCache profiles;
  private final Intake intake;
  private final RequestBodies bodies;
  private final SizeLimit chatLimit;
  private final Workers largeReader = new Workers("webhook-reader", 1);

  WebhookReceiver(
      ProfileCache profiles, Intake intake, RequestBodies bodies, SwitchboardConfig config) {
    this.profiles = profiles;
    this.intake = intake;
    this.bodies = bodies;
    this.chatLimit =
        new SizeLimit(
            config.limits().chatRequest().asLongValue(), "SWITCHBOARD_LIMITS_CHAT_REQUEST");
  }

  /** Handles a chat provider's request. The route names the profile as {@code :profile}. */
  public <S extends ProfileSettings> void receive(
      RoutingContext context, ProfileType<S> type, WebhookReader<S> reader) {
    answer(
        context,
        bodies.with(
            context,
            chatLimit,
            body ->
                deliver(
                    context,
                    type,
                    (directory, profile) ->
                        body.length <= EVENT_LOOP_BYTES
                            ? CompletableFuture.completedFuture(
                                reader.read(directory, profile, body))
                            : CompletableFuture.supplyAsync(
                                () -> reader.read(directory, profile, body), largeReader))));
  }

  /** Reads a request whose body the channel has collected, as a {@link WebhookReader} does. */
  @FunctionalInterface
  public interface ItemSource<S extends ProfileSettings> {
    CompletableFuture<List<InboundItem>> read(ProfileSnapshot profiles, Profile<S> profile);
  }

  public <S extends ProfileSettings> CompletableFuture<IntakeResult> deliver(
      RoutingContext context, ProfileType<S> type, ItemSource<S> source) {
    return new Delivery<>(type, context.pathParam("profile"), Tracing.of(context), source)
        .read(profiles.current(), 1);
  }

  /** The same, for a request that the simulator made up. */
  <S extends ProfileSettings> CompletableFuture<IntakeResult> deliver(
      ProfileType<S> type, String profile, ItemSource<S> source) {
    return new Delivery<>(type, profile, null, source).read(profiles.current(), 1);
  }

  public static void answer(RoutingContext context, CompletableFuture<IntakeResult> result) {
    answer(
        context,
        result,
        receipt ->
            context
                .response()
                .putHeader("Content-Type", "application/json")
                .end(Json.write(receipt)));
  }

  /** Answers on the request's own thread: with the result, or with a problem document. */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
  public static <T> void answer(
      RoutingContext context, CompletableFuture<T> result, Consumer<T> success) {
    Context thread = context.vertx().getOrCreateContext();
    result.whenComplete(
        (value, failure) ->
            thread.runOnContext(
                nothing -> {
                  if (failure != null) {
                    ProblemMapper.send(context, failure);
                  } else if (!context.response().closed()) {
                    success.accept(value);
                  }
                }));
  }

  /** One request. It is read under this node's copy of the profiles, and again if that was old. */
  private final class Delivery<S extends ProfileSettings> {
    private final ProfileType<S> type;
    private final String profileName;
    private final @Nullable Trace trace;
    private final ItemSource<S> source;

    Delivery(ProfileType<S> type, String profileName, @Nullable Trace trace, ItemSource<S> source) {
      this.type = type;
      this.trace = trace;
      this.profileName = profileName;
      this.source = source;
    }

    CompletableFuture<IntakeResult> read(ProfileSnapshot directory, int reading) {
      if (reading > READINGS) {
        return CompletableFuture.failedFuture(
            RequestException.unavailable("The profile keeps changing. Send the request again."));
      }
      return CompletableFuture.completedFuture(directory)
          .thenApply(all -> all.require(type, profileName))
          .thenCompose(
              profile ->
                  source
                      .read(directory, profile)
                      .<Supplier<CompletableFuture<IntakeResult>>>thenApply(
                          items -> () -> accept(directory, profile, items, reading)))
          // Only the reading's failures are refusals, so the next step is chosen before it runs.
          .exceptionally(failure -> () -> refuse(directory, failure, reading))
          .thenCompose(Supplier::get);
    }

    private CompletableFuture<IntakeResult> accept(
        ProfileSnapshot used, Profile<S> profile, List<InboundItem> items, int reading) {
      return items.stream().anyMatch(InboundItem::isParked)
          ? unlessProfilesChanged(used, reading, () -> submit(profile, items, reading))
          : submit(profile, items, reading);
    }

    private CompletableFuture<IntakeResult> refuse(
        ProfileSnapshot used, Throwable failure, int reading) {
      return failure.getCause() instanceof RequestException
          ? unlessProfilesChanged(used, reading, () -> CompletableFuture.failedFuture(failure))
          : CompletableFuture.failedFuture(failure);
    }

    /** Nothing is refused or parked for want of a profile that another node has just saved. */
    private CompletableFuture<IntakeResult> unlessProfilesChanged(
        ProfileSnapshot used, int reading, Supplier<CompletableFuture<IntakeResult>> outcome) {
      return reading > 1
          ? outcome.get()
          : profiles
              .refresh()
              .thenCompose(fresh -> fresh.equals(used) ? outcome.get() : read(fresh, reading + 1));
    }

    private CompletableFuture<IntakeResult> submit(
        Profile<S> profile, List<InboundItem> items, int reading) {
      return intake
          .submit(profile, items, trace)
          .exceptionallyCompose(
              failure ->
                  failure.getCause() instanceof StaleProfileException
                      ? profiles.refresh().thenCompose(fresh -> read(fresh, reading + 1))
                      : CompletableFuture.failedFuture(failure));
    }
  }
}
