package dev.switchboard.console;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.console.simulator.Simulator;
import dev.switchboard.console.web.PageRequest;
import dev.switchboard.console.web.PageResponse;
import dev.switchboard.console.web.Section;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.message.Content;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.RequestParameters;
import io.vertx.ext.web.FileUpload;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What the simulator's forms do: the customer writes, or a stub does. */
@Singleton
final class SimulatorActions implements Section {
  private final Simulator simulator;
  private final Conversations conversations;
  private final Chats chats;

  SimulatorActions(Simulator simulator, Conversations conversations, Chats chats) {
    this.simulator = simulator;
    this.conversations = conversations;
    this.chats = chats;
  }

  @Override
  public void addTo(Routes routes) {
    routes.post("/simulator/:channel/:profile/customer", this::customer);
    routes.post("/simulator/:channel/:profile/stub", this::stub);
  }

  private PageResponse customer(PageRequest form) {
    ProfileId profile = profileOf(form);
    String tapped = form.field("tap_id");
    CustomerAction act =
        new CustomerAction(
            form.required("from"),
            requireNonNullElse(form.field("name"), ""),
            form.field("subject"),
            form.verbatim("text"),
            quotedBy(form),
            tapped == null ? null : new Content.Choice(tapped, form.field("tap_title")),
            form.upload("file").map(SimulatorActions::read).orElse(null),
            form.field("raw") == null ? null : form.verbatim("raw").stripLeading());
    ChannelSimulator.Arrived arrived = simulator.dialectOf(profile).deliver(profile.name(), act);
    if (arrived.receipt().parked() > 0) {
      return PageResponse.done(
          new Url("/messages")
              .with("channel", profile.channel())
              .with("profile", profile.name())
              .with("route", LogEntry.PARKED)
              .toString(),
          "It could not be read, so it is parked.");
    }
    return PageResponse.done(
        SimulatorPage.url(
            profile.channel(),
            profile.name(),
            chats.knownUnder(arrived.conversationKeys()).orElse(null)),
        arrived.receipt().duplicates() > 0
            ? "That is a duplicate, so nothing was published."
            : null);
  }

  private PageResponse stub(PageRequest form) {
    ProfileId profile = profileOf(form);
    List<Content.Choice> buttons =
        Arrays.stream(form.verbatim("buttons").split(",", -1))
            .map(String::strip)
            .filter(title -> !title.isEmpty())
            .map(title -> new Content.Choice(title.toLowerCase(Locale.ROOT), title))
            .toList();
    Simulator.Claim claim =
        new Simulator.Claim(
            ConversationPage.stubref(form),
            form.field("stubsession") != null,
            form.field("nextreply") != null,
            form.field("specificreply_uuid"));
    String peer =
        simulator.send(
            profile,
            form.required("to"),
            new StubMessage(form.required("text"), buttons, form.field("thread")),
            claim);
    UUID key = conversations.addressing(profile.channel()).identifier(peer).keyIn(profile);
    Url next =
        new Url("/simulator/" + profile.channel() + "/" + profile.name())
            .with("conversation", chats.knownUnder(List.of(key)).orElse(null));
    return PageResponse.done(next.with("name", form.field("name")).toString(), null);
  }

  /** A mail answers the latest one of its thread, which may have come since the page was loaded. */
  private @Nullable String quotedBy(PageRequest form) {
    String chosen = form.field("reply_to");
    String thread = form.field("thread_of");
    return chosen != null || thread == null
        ? chosen
        : chats.read(RequestParameters.requiredUuid(thread, "thread_of"), null).bubbles().stream()
            .filter(Bubble::arrived)
            .findFirst()
            .map(Bubble::providerId)
            .orElse(null);
  }

  private static ProfileId profileOf(PageRequest form) {
    return new ProfileId(form.path("channel"), form.path("profile"));
  }

  private static CustomerAction.Upload read(FileUpload file) {
    try {
      return new CustomerAction.Upload(
          Text.clean(file.fileName()),
          requireNonNullElse(file.contentType(), "application/octet-stream"),
          Files.readAllBytes(Path.of(file.uploadedFileName())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
