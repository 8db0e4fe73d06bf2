package dev.switchboard.console.profiles;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.Channel;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.console.view.Links;
import dev.switchboard.console.web.Browser;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.ProfileService;
import dev.switchboard.profile.ProfileView;
import io.quarkus.qute.TemplateInstance;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.List;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Lists, creates, edits and deletes profiles. */
@Path("/console/profiles")
@Produces(MediaType.TEXT_HTML)
public final class ProfilesPage {
  private final ProfileCards cards;
  private final ProfileService service;
  private final Channels channels;
  private final PublicUrl publicUrl;
  private final Browser browser;

  record ProfileList(List<ProfileCard> profiles, List<String> channels)
      implements TemplateInstance {}

  /** The card is null for a new profile. */
  record ProfileForm(
      String channel,
      @Nullable ProfileCard card,
      String action,
      List<SettingsForm.FieldGroup> groups,
      List<String> webhookUrls)
      implements TemplateInstance {}

  ProfilesPage(
      ProfileCards cards,
      ProfileService service,
      Channels channels,
      PublicUrl publicUrl,
      Browser browser) {
    this.cards = cards;
    this.service = service;
    this.channels = channels;
    this.publicUrl = publicUrl;
    this.browser = browser;
  }

  @GET
  public TemplateInstance list() {
    return new ProfileList(cards.all(), cards.channelNames());
  }

  @GET
  @Path("{channel}")
  public TemplateInstance blankForm(@RestPath String channel, @RestQuery @Nullable String sandbox) {
    ObjectNode values = Json.MAPPER.createObjectNode().put("sandbox", sandbox != null);
    List<SettingsForm.FieldGroup> groups =
        SettingsForm.groups(require(channel).settingsType(), "", values, List.of());
    return new ProfileForm(channel, null, "/console/profiles/" + channel, groups, List.of());
  }

  @POST
  @Path("{channel}")
  public Response create(@RestPath String channel, HttpServerRequest form) {
    String name = Check.required(form.getFormAttribute("name"), "name");
    Check.that(
        !cards.exists(new ProfileId(channel, name)),
        "name",
        "is taken by another profile of this channel");
    return save(channel, name, form);
  }

  @GET
  @Path("{channel}/{name}")
  public TemplateInstance show(@RestPath String channel, @RestPath String name) {
    Channel<?> type = require(channel);
    ProfileView profile = service.read(channel, name);
    return new ProfileForm(
        channel,
        ProfileCard.of(profile),
        Links.profile(channel, name),
        SettingsForm.groups(type.settingsType(), "", profile.settings(), profile.secretsSet()),
        type.webhookPaths(name).stream().map(publicUrl::of).toList());
  }

  @POST
  @Path("{channel}/{name}")
  public Response save(@RestPath String channel, @RestPath String name, HttpServerRequest form) {
    service.save(channel, name, SettingsForm.read(require(channel).settingsType(), "", form));
    return browser.redirect(Links.profile(channel, name), "The profile is saved.");
  }

  @POST
  @Path("{channel}/{name}/delete")
  public Response delete(@RestPath String channel, @RestPath String name) {
    service.delete(channel, name);
    return browser.redirect(
        "/console/profiles", "The profile is deleted. Its messages stay in the log.");
  }

  private Channel<?> require(String name) {
    return channels
        .find(name)
        .orElseThrow(() -> RequestException.notFound("There is no such channel."));
  }
}
