package dev.switchboard.console.messages;

import dev.switchboard.console.profiles.ProfileCards;
import dev.switchboard.console.view.Option;
import dev.switchboard.console.view.Url;
import dev.switchboard.console.web.Inputs;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.search.LogQuery;
import dev.switchboard.inbound.log.search.LogSearch;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Lists and searches the message log. */
@Path("/console/messages")
@Produces(MediaType.TEXT_HTML)
public final class MessagesPage {
  private static final int PAGE_SIZE = 50;
  private static final int MAX_SEARCH_LENGTH = 2_048;
  private static final List<String> ROUTES =
      Stream.concat(
              Arrays.stream(RouteKind.values()).map(RouteKind::label), Stream.of(LogEntry.PARKED))
          .toList();

  private final LogSearch search;
  private final ProfileCards profiles;

  record MessageList(
      SearchForm form,
      boolean autoRefresh,
      LogSearch.@Nullable Result found,
      @Nullable String error)
      implements TemplateInstance {}

  /** The URL is that of the search's first page. */
  public record SearchForm(
      Url url,
      @Nullable String text,
      List<Option> channels,
      List<Option> profiles,
      List<Option> routes,
      @Nullable String until) {}

  MessagesPage(LogSearch search, ProfileCards profiles) {
    this.search = search;
    this.profiles = profiles;
  }

  @GET
  public Response list(
      @RestQuery("q") @Nullable String text,
      @RestQuery @Nullable String channel,
      @RestQuery @Nullable String profile,
      @RestQuery @Nullable String route,
      @RestQuery @Nullable String until,
      @RestQuery @Nullable String before) {
    channel = lower(channel);
    profile = lower(profile);
    route = lower(route);
    // A deleted profile can still be searched, so the list of names includes the one asked for.
    Set<String> names = new TreeSet<>(profiles.names());
    Optional.ofNullable(profile).ifPresent(names::add);
    Url url =
        new Url("/messages")
            .with("q", text)
            .with("channel", channel)
            .with("profile", profile)
            .with("route", route)
            .with("until", until);
    SearchForm form =
        new SearchForm(
            url,
            text,
            Option.of(profiles.channelNames(), channel),
            Option.of(names, profile),
            Option.of(ROUTES, route),
            until);
    try {
      if (text != null && text.codePointCount(0, text.length()) > MAX_SEARCH_LENGTH) {
        throw RequestException.invalid("q", "must be 1 to " + MAX_SEARCH_LENGTH + " characters");
      }
      UUID cursor = before == null ? firstIdAfter(until) : Inputs.uuid(before, "before");
      LogQuery query = new LogQuery(text, channel, profile, route, cursor);
      return Response.ok(
              new MessageList(form, cursor == null, search.search(query, PAGE_SIZE), null))
          .build();
    } catch (RequestException invalid) {
      String error = invalid.detail().replaceFirst("^q ", "The search ");
      return Response.status(ProblemMapper.describe(invalid).status())
          .entity(new MessageList(form, /* autoRefresh= */ false, /* found= */ null, error))
          .build();
    }
  }

  /** Returns the lowest id after the given minute, so that a search includes that whole minute. */
  private static @Nullable UUID firstIdAfter(@Nullable String minute) {
    try {
      return minute == null
          ? null
          : Ids.lowestAt(
              RequestParameters.time(LocalDateTime.parse(minute) + "Z", "until").plusSeconds(60));
    } catch (DateTimeParseException e) {
      throw RequestException.invalid("until", "must be a time in UTC, such as 2026-12-21T10:00");
    }
  }

  private static @Nullable String lower(@Nullable String value) {
    return value == null ? null : value.toLowerCase(Locale.ROOT);
  }
}
