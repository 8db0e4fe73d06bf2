package dev.switchboard.inbound.webhook;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ItemSource;
import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.channel.webhook.Webhooks;
import dev.switchboard.inbound.intake.Intake;
import dev.switchboard.inbound.intake.LargeInputs;
import dev.switchboard.inbound.intake.LargeInputs.Permit;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.tracing.Trace;
import dev.switchboard.platform.tracing.Tracing;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import dev.switchboard.profile.ProfileType;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes a webhook request from its first byte to the intake. */
@Singleton
final class WebhookReceiver implements Webhooks {
  private static final int MAX_ATTEMPTS = 4;

  private final ProfileCache profiles;
  private final Intake intake;
  private final RequestBodies bodies;
  private final LargeInputs largeInputs;
  private final SizeLimit chatLimit;

  /** One thread parses all large bodies, which bounds the memory that their JSON trees take. */
  private final Workers largeBodyParser = new Workers("webhook-reader", 1);

  /** The profile that a request is addressed to, and the source of its items. */
  private record Request<S extends ProfileSettings>(
      ProfileType<S> type, String profileName, @Nullable Trace trace, AsyncItemSource<S> source) {
    Profile<S> profileIn(ProfileSnapshot snapshot) {
      return snapshot.require(type, profileName);
    }

    CompletableFuture<List<InboundItem>> parse(ProfileSnapshot snapshot) {
      return completedFuture(snapshot)
          .thenApply(this::profileIn)
          .thenCompose(profile -> source.read(snapshot, profile));
    }
  }

  WebhookReceiver(
      ProfileCache profiles,
      Intake intake,
      RequestBodies bodies,
      LargeInputs largeInputs,
      SwitchboardConfig config) {
    this.profiles = profiles;
    this.intake = intake;
    this.bodies = bodies;
    this.largeInputs = largeInputs;
    this.chatLimit =
        new SizeLimit(
            config.limits().chatRequest().asLongValue(), "SWITCHBOARD_LIMITS_CHAT_REQUEST");
  }

  @Override
  public <S extends ProfileSettings> CompletableFuture<IntakeResult> receive(
      RoutingContext request, ProfileType<S> type, BodyParser<S> parser) {
    return withBody(request, chatLimit, body -> submit(request, type, sourceOf(body, parser)));
  }

  private <S extends ProfileSettings> AsyncItemSource<S> sourceOf(
      byte[] body, BodyParser<S> parser) {
    Executor thread = body.length <= EVENT_LOOP_BYTES ? Runnable::run : largeBodyParser;
    return (snapshot, profile) -> supplyAsync(() -> parser.parse(snapshot, profile, body), thread);
  }

  @Override
  public <T> CompletableFuture<T> withBody(
      RoutingContext request, SizeLimit limit, Function<byte[], CompletableFuture<T>> handler) {
    return bodies.read(
        request, limit, body -> largeInputs.withPermit(body.length, () -> handler.apply(body)));
  }

  @Override
  public <S extends ProfileSettings> CompletableFuture<IntakeResult> submitSpooled(
      RoutingContext request, ProfileType<S> type, Executor threads, ItemSource<S> source) {
    AtomicReference<Permit> permit = new AtomicReference<>(Permit.NONE);
    Runnable releasePermit = () -> requireNonNull(permit.getAndSet(Permit.NONE)).release();
    ItemSource<S> withPermit =
        (snapshot, profile) -> {
          releasePermit.run(); // An attempt with stale profiles may have taken one.
          List<InboundItem> items = source.read(snapshot, profile);
          permit.set(largeInputs.acquire(InboundItem.weightOf(items)).join());
          return items;
        };
    return submit(
            request,
            type,
            (snapshot, profile) -> supplyAsync(() -> withPermit.read(snapshot, profile), threads))
        .whenComplete((result, failure) -> releasePermit.run())
        .copy(); // See RequestBodies.read.
  }

  @Override
  public <S extends ProfileSettings> CompletableFuture<IntakeResult> submit(
      RoutingContext request, ProfileType<S> type, AsyncItemSource<S> source) {
    // The path is /webhooks/<channel>/<profile>, and a suffix may follow. JAX-RS also matches some
    // paths whose slashes are percent-encoded, and those name no profile.
    String[] segments = request.normalizedPath().split("/", 5);
    String profileName = segments.length > 3 ? segments[3] : "";
    return submit(type, profileName, Tracing.of(request), source);
  }

  <S extends ProfileSettings> CompletableFuture<IntakeResult> submit(
      ProfileType<S> type, String profileName, @Nullable Trace trace, AsyncItemSource<S> source) {
    return parseAndStore(new Request<>(type, profileName, trace, source), profiles.current(), 1);
  }

  /** Parses and stores the request, and starts again if the cached profiles are stale. */
  private CompletableFuture<IntakeResult> parseAndStore(
      Request<?> request, ProfileSnapshot snapshot, int attempt) {
    if (attempt > MAX_ATTEMPTS) {
      return failedFuture(
          RequestException.unavailable("The profile keeps changing. Send the request again."));
    }
    CompletableFuture<List<InboundItem>> parsed = request.parse(snapshot);
    return (attempt == 1 ? recheckProfilesIfRejected(parsed, snapshot) : parsed)
        .thenCompose(items -> intake.submit(request.profileIn(snapshot), items, request.trace()))
        .exceptionallyCompose(
            failure ->
                failure.getCause() instanceof StaleProfileException
                    ? profiles
                        .refresh()
                        .thenCompose(fresh -> parseAndStore(request, fresh, attempt + 1))
                    : failedFuture(failure));
  }

  /**
   * Another node may just have saved the profile or secret that this request needs. So before a
   * request is refused or an item parked, this checks that the snapshot is still current. For
   * accepted items the intake makes that check in its own transaction.
   */
  private CompletableFuture<List<InboundItem>> recheckProfilesIfRejected(
      CompletableFuture<List<InboundItem>> parsed, ProfileSnapshot snapshot) {
    return parsed
        .handle(
            (items, failure) ->
                failure == null
                    ? items.stream().anyMatch(InboundItem::isParked)
                    : failure.getCause() instanceof RequestException)
        .thenCompose(rejected -> rejected ? profiles.refresh() : completedFuture(snapshot))
        .thenCompose(
            current ->
                current.equals(snapshot) ? parsed : failedFuture(new StaleProfileException()));
  }
}
