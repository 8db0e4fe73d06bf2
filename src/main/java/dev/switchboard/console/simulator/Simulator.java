package dev.switchboard.console.simulator;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.outbound.api.NotificationRequest;
import dev.switchboard.outbound.api.NotificationService;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import io.quarkus.arc.All;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lets a person play both ends of a conversation, on a profile that reaches no provider. */
@Singleton
public final class Simulator {
  private static final int STUBSESSION_HOURS = 24;
  private static final int NEXTREPLY_MINUTES = 60;

  private final ProfileCache profiles;
  private final NotificationService notifications;
  private final List<ChannelSimulator> dialects;

  /** How the stub that writes lays claim to the answers. */
  public record Claim(
      Stubref stub, boolean stubSession, boolean nextReply, @Nullable String specificReply) {}

  Simulator(
      ProfileCache profiles,
      NotificationService notifications,
      @All List<ChannelSimulator> dialects) {
    this.profiles = profiles;
    this.notifications = notifications;
    this.dialects = dialects;
  }

  /** Refuses a profile that is not a sandbox. */
  public ChannelSimulator dialectOf(ProfileId id) {
    Profile<?> profile =
        profiles
            .refresh()
            .join()
            .everyOne()
            .filter(one -> one.id().equals(id))
            .findFirst()
            .orElseThrow(() -> RequestException.notFound("There is no such profile."));
    if (!profile.settings().sandbox()) {
      throw ChannelSimulator.notASandbox();
    }
    return dialects.stream()
        .filter(dialect -> dialect.channel().equals(id.channel()))
        .findFirst()
        .orElseThrow(() -> RequestException.notFound("The simulator does not know this channel."));
  }

  /** Posts a notification as a stub would, and gives its conversation's peer. */
  public String send(ProfileId profile, String to, StubMessage prompt, Claim claim) {
    ObjectNode platforms = dialectOf(profile).platforms(profile.name(), prompt);
    ObjectNode session =
        platforms
            .elements()
            .next()
            .withObjectProperty("stubsession")
            .put("specificreply_uuid", claim.specificReply());
    if (claim.stubSession()) {
      session.put("set_new_with_timeout_hours", STUBSESSION_HOURS);
    }
    if (claim.nextReply()) {
      session.put("set_nextreply_with_timeout_minutes", NEXTREPLY_MINUTES);
    }
    ObjectNode sendTo = Json.MAPPER.createObjectNode();
    sendTo.putObject("customer").put("type", "raw").put("value", to);
    NotificationService.Queued queued =
        notifications
            .send(null, new NotificationRequest(claim.stub(), null, null, sendTo, platforms, null))
            .notifications()
            .get(0);
    return requireNonNullElse(queued.sessionuuid(), queued.to());
  }
}
