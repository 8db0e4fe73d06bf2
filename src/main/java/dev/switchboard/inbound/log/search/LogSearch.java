package dev.switchboard.inbound.log.search;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Searches the log, newest first. The narrowest indexes give candidates and the rest of the query
 * filters them. One call looks at a bounded number, so none is slow, and says where to go on.
 */
@Singleton
public final class LogSearch {
  /** How many candidates each round takes after the first, which takes one page. */
  private static final int[] FURTHER_ROUNDS = {1_000, 4_000};

  private final Database database;
  private final MessageLog log;
  private final IndexRanges sources;
  private final PathSyntax syntax;
  private final String root;

  /**
   * A page of entries.
   *
   * @param next where to go on; null at the end of the log
   * @param unfinished whether the search stopped before the page was full
   */
  public record Result(List<LogEntry> entries, @Nullable UUID next, boolean unfinished) {}

  private record Hits(List<UUID> ids, @Nullable UUID next, boolean unfinished) {}

  private record Candidate(UUID id, IndexRange.Stream stream, List<String> paths) {}

  LogSearch(
      Database database,
      MessageLog log,
      IndexRanges sources,
      PathSyntax syntax,
      SwitchboardConfig config) {
    this.database = database;
    this.log = log;
    this.sources = sources;
    this.syntax = syntax;
    this.root = config.pathRoot();
  }

  public Result search(LogQuery query, int limit) {
    Hits hits = database.apiTransaction((sql, now) -> findIds(sql, query, limit));
    return new Result(log.list(hits.ids()), hits.next(), hits.unfinished());
  }

  private Hits findIds(Sql sql, LogQuery query, int limit) {
    PathPattern pattern = patternIn(query.text());
    PatternConstraints clues =
        pattern == null ? PatternConstraints.NONE : PatternConstraints.of(pattern, root);
    Predicate<IndexRange.Stream> allowed =
        stream ->
            allows(query.channel(), stream.channel())
                && allows(query.profile(), stream.profile())
                && allows(query.route(), stream.route());
    List<IndexRange> from = sourcesFor(sql, query, pattern != null, clues, allowed);
    List<UUID> hits = new ArrayList<>();
    UUID before = requireNonNullElse(query.before(), Ids.ABOVE_ALL);
    for (int round = 0; round <= FURTHER_ROUNDS.length; round++) {
      int wanted = round == 0 ? limit + 1 : FURTHER_ROUNDS[round - 1];
      List<Candidate> candidates =
          candidates(
              sql,
              round == 0 ? from : from.stream().map(IndexRange::forLongLimit).toList(),
              before,
              wanted);
      for (Candidate candidate : candidates) {
        if (allowed.test(candidate.stream())
            && (pattern == null || candidate.paths().stream().anyMatch(pattern::matches))) {
          if (hits.size() == limit) {
            return new Hits(hits, before, false);
          }
          hits.add(candidate.id());
        }
        before = candidate.id();
      }
      if (candidates.size() < wanted) {
        return new Hits(hits, null, false);
      }
    }
    return new Hits(hits, before, true);
  }

  private @Nullable PathPattern patternIn(@Nullable String text) {
    if (text == null) {
      return null;
    }
    if (PatternConstraints.isTail(text)) {
      return syntax.pattern(root + ".#.incoming.#." + text, "q");
    }
    boolean hasWildcard = PathPattern.segments(text).stream().anyMatch(List.of("#", "*")::contains);
    return hasWildcard || text.startsWith(root + ".") ? syntax.pattern(text, "q") : null;
  }

  private List<IndexRange> sourcesFor(
      Sql sql,
      LogQuery query,
      boolean byPath,
      PatternConstraints clues,
      Predicate<IndexRange.Stream> allowed) {
    String value = byPath ? clues.value() : query.text();
    if (value != null) {
      return sources.of(sql, value);
    }
    if (!byPath && query.channel() == null && query.profile() == null && query.route() == null) {
      return List.of(IndexRange.EVERYTHING);
    }
    Set<String> kinds = clues.kinds().stream().map(RouteKind::label).collect(Collectors.toSet());
    IndexRange streams =
        IndexRange.streams(
            IndexRange.streamsInLog(sql).stream()
                .filter(allowed)
                .filter(
                    stream ->
                        allows(clues.channel(), stream.channel())
                            && allows(clues.profile(), stream.profile())
                            && kinds.contains(stream.route()))
                .toList());
    return !byPath && allows(query.route(), LogEntry.PARKED)
        ? List.of(streams, IndexRange.PARKED)
        : List.of(streams);
  }

  private static List<Candidate> candidates(
      Sql sql, List<IndexRange> from, UUID before, int limit) {
    List<Object> arguments = new ArrayList<>();
    for (IndexRange source : from) {
      arguments.addAll(source.values());
      arguments.addAll(List.of(before, limit));
    }
    arguments.add(limit);
    return sql.query(
        "select id, channel, profile, route_kind, paths from message_log where id = any"
            + " (array(select distinct id from ("
            + from.stream()
                .map(source -> "(" + source.statement() + ")")
                .collect(Collectors.joining(" union all "))
            + ") as every_source order by id desc limit ?)) order by id desc",
        LogSearch::candidate,
        arguments.toArray());
  }

  private static Candidate candidate(ResultSet row) throws SQLException {
    Array paths = row.getArray("paths");
    return new Candidate(
        row.getObject("id", UUID.class),
        new IndexRange.Stream(
            row.getString("channel"),
            row.getString("profile"),
            requireNonNullElse(row.getString("route_kind"), LogEntry.PARKED)),
        paths == null ? List.of() : List.of((String[]) paths.getArray()));
  }

  private static boolean allows(@Nullable String wanted, String found) {
    return wanted == null || wanted.equals(found);
  }
}
