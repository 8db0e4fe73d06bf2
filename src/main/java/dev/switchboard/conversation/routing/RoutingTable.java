package dev.switchboard.conversation.routing;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.bus.pattern.PathSegments;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.message.Text;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.profile.RoutingOptions;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The routing table, as a pure function of a message and its conversation's records. */
@Singleton
public final class RoutingTable {
  private static final int MAX_TARGET_LENGTH = 128;

  private final String root;

  public RoutingTable(String root) {
    this.root = root;
  }

  @Inject
  RoutingTable(SwitchboardConfig config) {
    this(config.pathRoot());
  }

  /** Routes a message by the first row that fits it. */
  public RoutingDecision message(
      ProfileId profile, RoutingOptions options, RoutableMessage message, LiveRecords records) {
    Rows rows = new Rows(profile.channel(), prefix(profile, "incoming"), message);
    if (message.automatic() != null) {
      return rows.event(
          Route.of(RouteKind.AUTOMATIC), "automatic." + PathSegments.encode(message.automatic()));
    }
    if (message.content().type().isFromPerson()) {
      Command command = Command.read(message.content(), options);
      if (command.isCommand()) {
        return rows.command(command);
      }
      if (records.specificReplyUuid() != null) {
        return rows.specificReply(records.specificReplyUuid());
      }
      if (records.nextReply() != null) {
        return rows.toBoundStub(RouteKind.NEXTREPLY, records.nextReply());
      }
    }
    if (records.stubSession() != null) {
      return rows.toBoundStub(RouteKind.STUBSESSION, records.stubSession());
    }
    if (message.addressedStub() != null) {
      return rows.event(
          rows.toStub(RouteKind.STUBADDRESS, message.addressedStub()),
          "stubaddress." + message.addressedStub());
    }
    return rows.unsolicited(options.defaultStubref());
  }

  /** The stubref is that of the stub that sent the message, if Switchboard sent it. */
  public RoutingDecision status(
      ProfileId profile, String status, String peer, @Nullable String stubref) {
    String path =
        prefix(profile, "status")
            + PathSegments.encode(status)
            + ".to."
            + PathSegments.encode(peer);
    Route route = new Route(RouteKind.STATUS, stubref, null, null, null, null);
    return new RoutingDecision(route, Mechanism.EVT, List.of(path), "");
  }

  public RoutingDecision notice(ProfileId profile, String kind) {
    String path = prefix(profile, "notice") + PathSegments.encode(kind);
    return new RoutingDecision(Route.of(RouteKind.NOTICE), Mechanism.EVT, List.of(path), "");
  }

  private String prefix(ProfileId profile, String traffic) {
    return root + "." + profile.channel() + "." + traffic + "." + profile.name() + ".";
  }

  /** Builds the decision of each row for one message. */
  private record Rows(String channel, String prefix, RoutableMessage message) {
    RoutingDecision command(Command command) {
      String target = Text.cut(command.target(), MAX_TARGET_LENGTH);
      String name = PathSegments.encode(command.name());
      String tail = "command." + name + ".target." + PathSegments.encode(target) + "." + from();
      Route route = new Route(RouteKind.COMMAND, null, null, command.name(), target, null);
      if (command.kind() == RoutingEvidence.CommandCheck.CHAT) {
        String stubref = Stubref.of(command.target()).value();
        String action = StubBinding.defaultAction(channel);
        route = new Route(RouteKind.CHAT, stubref, action, command.name(), target, null);
      }
      return new RoutingDecision(route, Mechanism.EVT, List.of(prefix + tail), command.rest());
    }

    RoutingDecision specificReply(String uuid) {
      String tail = "specificreplyuuid." + PathSegments.encode(uuid);
      Route route = new Route(RouteKind.SPECIFICREPLY, null, null, null, null, uuid);
      return new RoutingDecision(
          route, Mechanism.CBH, List.of(prefix + tail, prefix + from() + "." + tail), text());
    }

    RoutingDecision toBoundStub(RouteKind kind, StubBinding binding) {
      return event(
          Route.toStub(kind, binding.stubref(), binding.actionOn(channel)),
          kind.label() + "." + binding.stubref());
    }

    RoutingDecision unsolicited(@Nullable Stubref defaultStub) {
      Route route =
          defaultStub == null
              ? Route.of(RouteKind.UNSOLICITED)
              : toStub(RouteKind.DEFAULT, defaultStub);
      return new RoutingDecision(route, Mechanism.CBH, List.of(prefix + from()), text());
    }

    RoutingDecision event(Route route, String tail) {
      return new RoutingDecision(route, Mechanism.EVT, List.of(prefix + tail), text());
    }

    Route toStub(RouteKind kind, Stubref stub) {
      return Route.toStub(kind, stub.value(), StubBinding.defaultAction(channel));
    }

    private String from() {
      return "from." + PathSegments.encode(message.origin());
    }

    private String text() {
      return requireNonNullElse(message.content().text(), "");
    }
  }
}
