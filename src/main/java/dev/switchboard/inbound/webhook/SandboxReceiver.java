package dev.switchboard.inbound.webhook;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.channel.ItemSource;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.channel.webhook.Webhooks;
import dev.switchboard.files.FileStore;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.ProfileSettings;
import jakarta.inject.Singleton;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends a simulated request through the same parser and intake as a webhook request. */
@Singleton
public final class SandboxReceiver {
  private final WebhookReceiver webhooks;
  private final FileStore files;
  private final Workers readers = new Workers("sandbox", 1);

  /** The intake's result, and the keys by which the message's conversation can be found. */
  public record Delivered(IntakeResult result, List<UUID> conversationKeys) {}

  SandboxReceiver(WebhookReceiver webhooks, FileStore files) {
    this.webhooks = webhooks;
    this.files = files;
  }

  public static RequestException notASandbox() {
    return new RequestException(
        RequestException.Kind.FORBIDDEN,
        "The simulator works only with a profile that has sandbox on.");
  }

  /** Blocks until the commit, which fails if the profile has just stopped being a sandbox. */
  public <S extends ProfileSettings> Delivered deliver(
      ChannelSimulator<S> simulator, String profileName, CustomerAction action) {
    ItemSource<S> source = simulator.itemsOf(action);
    List<InboundItem> items = new CopyOnWriteArrayList<>();
    Webhooks.AsyncItemSource<S> inSandbox =
        (profiles, profile) ->
            CompletableFuture.supplyAsync(
                () -> {
                  if (!profile.settings().sandbox()) {
                    throw notASandbox();
                  }
                  items.clear();
                  source
                      .read(profiles, profile)
                      .forEach(item -> items.add(withMedia(item, action.file())));
                  return items;
                },
                readers);
    IntakeResult result = webhooks.submit(simulator.type(), profileName, null, inSandbox).join();
    return new Delivered(
        result, items.stream().flatMap(SandboxReceiver::conversationKeys).toList());
  }

  private static Stream<UUID> conversationKeys(InboundItem item) {
    return item.parsed() instanceof ParsedItem.ConversationItem parsed
        ? parsed.lookup().keys().stream()
        : Stream.empty();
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
