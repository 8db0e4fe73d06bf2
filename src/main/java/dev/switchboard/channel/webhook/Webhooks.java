package dev.switchboard.channel.webhook;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ItemSource;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import dev.switchboard.profile.ProfileType;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/**
 * Does for every webhook what is not specific to a provider: it limits the body, finds the profile
 * that the path names, and stores the items. A result succeeds only after the commit, and may
 * complete on an intake thread, so nothing slow may follow it.
 *
 * <p>Most providers need only {@link #receive}. The other methods are its steps, for a provider
 * whose bodies are too large for memory or whose parser blocks.
 */
public interface Webhooks {
  /** A body up to this size is parsed on the event loop. */
  int EVENT_LOOP_BYTES = 32 << 10;

  /** Reads the body into memory, parses it and stores its items. Call it on the event loop. */
  <S extends ProfileSettings> CompletableFuture<IntakeResult> receive(
      RoutingContext request, ProfileType<S> type, BodyParser<S> parser);

  /**
   * Reads the body into memory, where it counts against the node's budget until the handler's
   * future completes. Call it on the event loop. The handler must not block.
   */
  <T> CompletableFuture<T> withBody(
      RoutingContext request, SizeLimit limit, Function<byte[], CompletableFuture<T>> handler);

  /** Stores the items of a request whose body is already within the budget. */
  <S extends ProfileSettings> CompletableFuture<IntakeResult> submit(
      RoutingContext request, ProfileType<S> type, AsyncItemSource<S> source);

  /**
   * Stores the items of a request whose body is on disk. The source runs on one of the given
   * threads, which then blocks until the node has memory for the items. So the requests that queue
   * behind it stay on disk.
   */
  <S extends ProfileSettings> CompletableFuture<IntakeResult> submitSpooled(
      RoutingContext request, ProfileType<S> type, Executor threads, ItemSource<S> source);

  /**
   * Returns the usual answer's body, which counts the items. It is a buffer because Quarkus sends
   * that directly, whereas it would open a blocking stream for a string or a record.
   */
  static Buffer json(IntakeResult result) {
    return Buffer.buffer(Json.write(result));
  }

  /** Authenticates and parses a body without blocking. It may run more than once. */
  @FunctionalInterface
  interface BodyParser<S extends ProfileSettings> {
    /**
     * Throws {@link RequestException#unauthenticated} if the request is not the provider's. Content
     * that is authentic but unreadable is no error: it is returned as a parked item.
     */
    List<InboundItem> parse(ProfileSnapshot profiles, Profile<S> profile, byte[] body);
  }

  /** An {@link ItemSource} that chooses its own thread. */
  @FunctionalInterface
  interface AsyncItemSource<S extends ProfileSettings> {
    CompletableFuture<List<InboundItem>> read(ProfileSnapshot profiles, Profile<S> profile);
  }

  /** The size of the largest body that a route takes, and the setting that changes it. */
  record SizeLimit(long bytes, String setting) {
    public RequestException exceeded() {
      return RequestException.tooLarge(bytes, setting);
    }
  }
}
