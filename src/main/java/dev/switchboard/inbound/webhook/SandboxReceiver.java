package dev.switchboard.inbound.webhook;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.files.FileStore;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import dev.switchboard.profile.ProfileType;
import jakarta.inject.Singleton;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a simulated request down a webhook's own way, from its reader to the commit. The console's
 * sign-in stands in for the provider's proof.
 */
@Singleton
public final class SandboxReceiver {
  private final WebhookReceiver webhooks;
  private final FileStore files;
  private final Workers readers = new Workers("sandbox", 1);

  /** Writes the provider's request and reads it as the webhook does. */
  @FunctionalInterface
  public interface Request<S extends ProfileSettings> {
    List<InboundItem> read(ProfileSnapshot profiles, Profile<S> profile);
  }

  SandboxReceiver(WebhookReceiver webhooks, FileStore files) {
    this.webhooks = webhooks;
    this.files = files;
  }

  /**
   * The commit confirms the profile's version, so one that has just ceased to be a sandbox gets
   * nothing.
   */
  public <S extends ProfileSettings> ChannelSimulator.Arrived deliver(
      ProfileType<S> type, String name, CustomerAction act, Request<S> request) {
    AtomicReference<List<InboundItem>> read = new AtomicReference<>(List.of());
    IntakeResult receipt =
        webhooks
            .deliver(
                type,
                name,
                (profiles, profile) ->
                    CompletableFuture.supplyAsync(
                        () -> {
                          if (!profile.settings().sandbox()) {
                            throw ChannelSimulator.notASandbox();
                          }
                          List<InboundItem> items =
                              request.read(profiles, profile).stream()
                                  .map(item -> withMedia(item, act.file()))
                                  .toList();
                          read.set(items);
                          return items;
                        },
                        readers))
            .join();
    return new ChannelSimulator.Arrived(
        receipt,
        requireNonNull(read.get()).stream()
            .flatMap(
                item ->
                    item.reading() instanceof ParsedItem.InConversation placed
                        ? placed.lookup().keys().stream()
                        : Stream.<UUID>empty())
            .toList());
  }

  /** No provider holds a simulated file, so it is stored at once. */
  private InboundItem withMedia(InboundItem item, CustomerAction.@Nullable Upload upload) {
    if (upload == null
        || item.files().isEmpty()
        || !(item.files().get(0) instanceof ItemFile.Remote remote)) {
      return item;
    }
    UUID id = remote.attachment().fileuuid();
    try {
      files.write(
          id, upload.name(), upload.contentType(), new ByteArrayInputStream(upload.bytes()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return item.withFiles(List.of(new ItemFile.Stored(id)));
  }
}
