package dev.switchboard.console;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.console.web.PageRequest;
import dev.switchboard.console.web.PageResponse;
import dev.switchboard.console.web.Section;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.ProfileService;
import dev.switchboard.profile.ProfileType;
import dev.switchboard.profile.ProfileView;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lists and edits profiles, through the API's own checks. */
@Singleton
final class ProfilesPage implements Section {
  private final ProfileCards cards;
  private final ProfileService service;
  private final PublicUrl publicUrl;

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record ProfileList(List<ProfileCard> profiles, List<String> channels)
      implements TemplateInstance {}

  /** A new profile has no card. */
  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record ProfileForm(
      String channel,
      @Nullable ProfileCard card,
      String action,
      List<SettingsForm.Group> groups,
      List<String> urls,
      String urlHint)
      implements TemplateInstance {}

  ProfilesPage(ProfileCards cards, ProfileService service, PublicUrl publicUrl) {
    this.cards = cards;
    this.service = service;
    this.publicUrl = publicUrl;
  }

  @Override
  public void addTo(Routes routes) {
    routes.get(
        "/profiles", visit -> PageResponse.page(new ProfileList(cards.all(), cards.channels())));
    routes.get("/profiles/:channel", this::blank);
    routes.post("/profiles/:channel", this::create);
    routes.get("/profiles/:channel/:name", this::show);
    routes.post("/profiles/:channel/:name", form -> save(form, form.path("name")));
    routes.post("/profiles/:channel/:name/delete", this::delete);
  }

  private PageResponse blank(PageRequest visit) {
    ProfileType<?> type = cards.type(visit.path("channel"));
    ObjectNode values =
        Json.MAPPER.createObjectNode().put("sandbox", visit.query("sandbox") != null);
    return PageResponse.page(
        new ProfileForm(
            type.channel(),
            null,
            "/console/profiles/" + type.channel(),
            new SettingsForm(type).groups(values, List.of()),
            List.of(),
            ""));
  }

  private PageResponse show(PageRequest visit) {
    ProfileType<?> type = cards.type(visit.path("channel"));
    ProfileView shown = service.read(type.channel(), visit.path("name"));
    ProfileCard card = ProfileCard.of(shown);
    return PageResponse.page(
        new ProfileForm(
            type.channel(),
            card,
            Links.profile(card.channel(), card.name()),
            new SettingsForm(type).groups(shown.toJson(), card.secretsSet()),
            type.webhookPaths(card.name()).stream().map(publicUrl::of).toList(),
            SettingsForm.hint(type.channel(), "webhook_url")));
  }

  private PageResponse create(PageRequest form) {
    String name = form.required("name");
    Check.that(
        !cards.exists(form.path("channel"), name),
        "name",
        "is taken by another profile of this channel");
    return save(form, name);
  }

  private PageResponse save(PageRequest form, String name) {
    ProfileType<?> type = cards.type(form.path("channel"));
    service.save(type.channel(), name, new SettingsForm(type).read(form));
    return PageResponse.done(Links.profile(type.channel(), name), "The profile is saved.");
  }

  private PageResponse delete(PageRequest form) {
    service.delete(form.path("channel"), form.path("name"));
    return PageResponse.done(
        "/console/profiles", "The profile is deleted. Its messages stay in the log.");
  }
}
