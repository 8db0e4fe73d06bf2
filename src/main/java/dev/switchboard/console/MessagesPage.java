package dev.switchboard.console;

import dev.switchboard.console.web.PageRequest;
import dev.switchboard.console.web.PageResponse;
import dev.switchboard.console.web.Section;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.search.LogQuery;
import dev.switchboard.inbound.log.search.LogSearch;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.inject.Singleton;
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
import org.jspecify.annotations.Nullable;

/** The log, live and searchable. */
@Singleton
final class MessagesPage implements Section {
  private static final int PAGE = 50;
  private static final List<String> ROUTES =
      Stream.concat(
              Arrays.stream(RouteKind.values()).map(RouteKind::label), Stream.of(LogEntry.PARKED))
          .toList();

  private final LogSearch search;
  private final ProfileCards profiles;

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record Messages(
      Filters filters,
      String newest,
      boolean live,
      List<LogEntry> lines,
      @Nullable String older,
      boolean unfinished,
      @Nullable String error)
      implements TemplateInstance {}

  public record Filters(
      @Nullable String text,
      List<Option> channels,
      List<Option> profiles,
      List<Option> routes,
      @Nullable String until,
      boolean any) {}

  MessagesPage(LogSearch search, ProfileCards profiles) {
    this.search = search;
    this.profiles = profiles;
  }

  @Override
  public void addTo(Routes routes) {
    routes.get("/messages", this::show);
  }

  private PageResponse show(PageRequest visit) {
    String text = visit.query("q");
    String channel = lower(visit.query("channel"));
    String profile = lower(visit.query("profile"));
    String route = lower(visit.query("route"));
    String until = visit.query("until");
    Url newest =
        new Url("/messages")
            .with("q", text)
            .with("channel", channel)
            .with("profile", profile)
            .with("route", route)
            .with("until", until);
    Set<String> names = new TreeSet<>(profiles.names());
    Optional.ofNullable(profile).ifPresent(names::add);
    Filters filters =
        new Filters(
            text,
            Option.of(profiles.channels(), channel),
            Option.of(names, profile),
            Option.of(ROUTES, route),
            until,
            !newest.query().isEmpty());
    try {
      Check.length(text, 2_048, "q");
      UUID before = visit.query("before") == null ? endOf(until) : visit.queryId("before");
      LogSearch.Result found =
          search.search(new LogQuery(text, channel, profile, route, before), PAGE);
      String older = found.next() == null ? null : newest.with("before", found.next()).toString();
      return PageResponse.page(
          new Messages(
              filters,
              newest.toString(),
              before == null,
              found.entries(),
              older,
              found.unfinished(),
              null));
    } catch (RequestException refused) {
      String detail = refused.detail().replaceFirst("^q ", "The search ");
      return new PageResponse.Html(
          ProblemMapper.describe(refused).status(),
          new Messages(filters, newest.toString(), false, List.of(), null, false, detail));
    }
  }

  /** The minute that is named counts too. */
  private static @Nullable UUID endOf(@Nullable String minute) {
    try {
      return minute == null
          ? null
          : Ids.lowestAt(
              RequestParameters.time(LocalDateTime.parse(minute) + "Z", "until").plusSeconds(60));
    } catch (DateTimeParseException e) {
      throw RequestException.invalid("until", "must be a time in UTC, such as 2026-12-21T10:00");
    }
  }

  private static @Nullable String lower(@Nullable String typed) {
    return typed == null ? null : typed.toLowerCase(Locale.ROOT);
  }
}
