package dev.switchboard.conversation.routing;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.Mechanism;
import dev.switchboard.bus.Paths;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.message.Text;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.profile.RoutingOptions;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The routing table: a pure function of a message and its conversation's records. */
@Singleton
public final class RoutingTable {
  private static final int LONGEST_TARGET = 128;

  private final String root;

  public RoutingTable(String root) {
    this.root = root;
  }

  @Inject
  RoutingTable(SwitchboardConfig config) {
    this(config.pathRoot());
  }

  /** The first row that fits decides. */
  public RoutingDecision message(
      ProfileId profile, RoutingOptions options, RoutableMessage arrival, LiveRecords records) {
    Rows rows = new Rows(profile.channel(), prefix(profile, "incoming"), arrival);
    if (arrival.automatic() != null) {
      return rows.evt(
          Route.of(RouteKind.AUTOMATIC), "automatic." + Paths.segment(arrival.automatic()));
    }
    if (arrival.content().type().isReply()) {
      Optional<Command> command = commandIn(arrival.content(), options);
      if (command.isPresent()) {
        return rows.command(command.get(), options.chatRouting());
      }
      if (records.specificReplyUuid() != null) {
        return rows.specificReply(records.specificReplyUuid());
      }
      if (records.nextReply() != null) {
        return rows.bound(RouteKind.NEXTREPLY, records.nextReply());
      }
    }
    if (records.stubSession() != null) {
      return rows.bound(RouteKind.STUBSESSION, records.stubSession());
    }
    if (arrival.addressedStub() != null) {
      return rows.evt(
          rows.toStub(RouteKind.STUBADDRESS, arrival.addressedStub()),
          "stubaddress." + arrival.addressedStub());
    }
    return rows.unclaimed(options.defaultStubref());
  }

  public RoutingDecision consent() {
    return new RoutingDecision(Route.of(RouteKind.CONSENT), Mechanism.EVT, List.of(), "");
  }

  /** The stubref is that of the stub that sent the message, if Switchboard sent it. */
  public RoutingDecision status(
      ProfileId profile, String status, String peer, @Nullable String stubref) {
    String path = prefix(profile, "status") + Paths.segment(status) + ".to." + Paths.segment(peer);
    return new RoutingDecision(
        new Route(RouteKind.STATUS, stubref, null, null, null, null),
        Mechanism.EVT,
        List.of(path),
        "");
  }

  public RoutingDecision notice(ProfileId profile, String kind) {
    return new RoutingDecision(
        Route.of(RouteKind.NOTICE),
        Mechanism.EVT,
        List.of(prefix(profile, "notice") + Paths.segment(kind)),
        "");
  }

  private String prefix(ProfileId profile, String traffic) {
    return root + "." + profile.channel() + "." + traffic + "." + profile.name() + ".";
  }

  private static Optional<Command> commandIn(Content content, RoutingOptions options) {
    return options.commands() && content.type() == MessageType.TEXT && content.text() != null
        ? Command.parse(content.text(), options.botName())
        : Optional.empty();
  }

  /** What each row publishes for one message. */
  private record Rows(String channel, String prefix, RoutableMessage arrival) {
    RoutingDecision command(Command command, boolean chatRouting) {
      String target = Text.cut(command.target(), LONGEST_TARGET);
      String path =
          prefix
              + "command."
              + Paths.segment(command.name())
              + ".target."
              + Paths.segment(target)
              + "."
              + from();
      Optional<Stubref> stub =
          chatRouting && command.name().equals("chat")
              ? Stubref.parse(command.target())
              : Optional.empty();
      Route route =
          stub.isPresent()
              ? new Route(
                  RouteKind.CHAT,
                  stub.get().value(),
                  StubBinding.defaultAction(channel),
                  command.name(),
                  target,
                  null)
              : new Route(RouteKind.COMMAND, null, null, command.name(), target, null);
      return new RoutingDecision(route, Mechanism.EVT, List.of(path), command.words());
    }

    RoutingDecision specificReply(String uuid) {
      String tail = "specificreplyuuid." + Paths.segment(uuid);
      Route route = new Route(RouteKind.SPECIFICREPLY, null, null, null, null, uuid);
      return new RoutingDecision(
          route, Mechanism.CBH, List.of(prefix + tail, prefix + from() + "." + tail), text());
    }

    RoutingDecision bound(RouteKind kind, StubBinding binding) {
      return evt(
          Route.toStub(kind, binding.stubref(), binding.actionOn(channel)),
          kind.label() + "." + binding.stubref());
    }

    RoutingDecision unclaimed(@Nullable Stubref defaultStub) {
      Route route =
          defaultStub == null
              ? Route.of(RouteKind.UNSOLICITED)
              : toStub(RouteKind.DEFAULT, defaultStub);
      return new RoutingDecision(route, Mechanism.CBH, List.of(prefix + from()), text());
    }

    RoutingDecision evt(Route route, String tail) {
      return new RoutingDecision(route, Mechanism.EVT, List.of(prefix + tail), text());
    }

    Route toStub(RouteKind kind, Stubref stub) {
      return Route.toStub(kind, stub.value(), StubBinding.defaultAction(channel));
    }

    private String from() {
      return "from." + Paths.segment(arrival.origin());
    }

    private String text() {
      return requireNonNullElse(arrival.content().text(), "");
    }
  }
}
