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
 * Searches the log, newest first. It reads candidates from the narrowest indexes that the query
 * allows, and filters them in memory. One call examines a bounded number of candidates and returns
 * a cursor, so that no call is slow. The SQL is written by hand to control which index is scanned.
 */
@Singleton
public final class LogSearch {
  /** The first batch of candidates is as large as a page, and the later ones have these sizes. */
  private static final int[] LATER_BATCH_SIZES = {1_000, 4_000};

  private final Database database;
  private final MessageLog log;
  private final IndexRanges indexRanges;
  private final PathSyntax syntax;
  private final String root;

  /**
   * A page of entries.
   *
   * @param next is the cursor of the following page, or null at the end of the log
   * @param unfinished is true if the search stopped before the page was full
   */
  public record Result(List<LogEntry> entries, @Nullable UUID next, boolean unfinished) {}

  private record Hits(List<UUID> ids, @Nullable UUID next, boolean unfinished) {}

  private record Candidate(UUID id, IndexRange.Stream stream, List<String> paths) {}

  LogSearch(
      Database database,
      MessageLog log,
      IndexRanges indexRanges,
      PathSyntax syntax,
      SwitchboardConfig config) {
    this.database = database;
    this.log = log;
    this.indexRanges = indexRanges;
    this.syntax = syntax;
    this.root = config.pathRoot();
  }

  public Result search(LogQuery query, int limit) {
    Hits hits = database.apiSqlTransaction((sql, now) -> findIds(sql, query, limit));
    return new Result(log.list(hits.ids()), hits.next(), hits.unfinished());
  }

  private Hits findIds(Sql sql, LogQuery query, int limit) {
    PathPattern pattern = patternIn(query.text());
    PatternConstraints constraints =
        pattern == null ? PatternConstraints.NONE : PatternConstraints.of(pattern, root);
    Predicate<IndexRange.Stream> allowed =
        stream ->
            allows(query.channel(), stream.channel())
                && allows(query.profile(), stream.profile())
                && allows(query.route(), stream.route());
    List<IndexRange> ranges = rangesFor(sql, query, pattern != null, constraints, allowed);
    List<UUID> hits = new ArrayList<>();
    UUID before = requireNonNullElse(query.before(), Ids.ABOVE_ALL);
    for (int batch = 0; batch <= LATER_BATCH_SIZES.length; batch++) {
      int wanted = batch == 0 ? limit + 1 : LATER_BATCH_SIZES[batch - 1];
      List<Candidate> candidates =
          candidates(
              sql,
              batch == 0 ? ranges : ranges.stream().map(IndexRange::forLargeBatch).toList(),
              before,
              wanted);
      for (Candidate candidate : candidates) {
        if (allowed.test(candidate.stream())
            && (pattern == null || candidate.paths().stream().anyMatch(pattern::matches))) {
          if (hits.size() == limit) {
            return new Hits(hits, before, /* unfinished= */ false);
          }
          hits.add(candidate.id());
        }
        before = candidate.id();
      }
      if (candidates.size() < wanted) {
        return new Hits(hits, null, /* unfinished= */ false);
      }
    }
    return new Hits(hits, before, /* unfinished= */ true);
  }

  private @Nullable PathPattern patternIn(@Nullable String text) {
    if (text == null) {
      return null;
    }
    if (PatternConstraints.isPathSuffix(text)) {
      return syntax.pattern(root + ".#.incoming.#." + text, "q");
    }
    boolean hasWildcard = PathPattern.segments(text).stream().anyMatch(List.of("#", "*")::contains);
    return hasWildcard || text.startsWith(root + ".") ? syntax.pattern(text, "q") : null;
  }

  private List<IndexRange> rangesFor(
      Sql sql,
      LogQuery query,
      boolean byPath,
      PatternConstraints constraints,
      Predicate<IndexRange.Stream> allowed) {
    String value = byPath ? constraints.value() : query.text();
    if (value != null) {
      return indexRanges.of(sql, value);
    }
    if (!byPath && query.channel() == null && query.profile() == null && query.route() == null) {
      return List.of(IndexRange.WHOLE_LOG);
    }
    Set<String> kinds =
        constraints.kinds().stream().map(RouteKind::label).collect(Collectors.toSet());
    IndexRange streams =
        IndexRange.streams(
            IndexRange.streamsInLog(sql).stream()
                .filter(allowed)
                .filter(
                    stream ->
                        allows(constraints.channel(), stream.channel())
                            && allows(constraints.profile(), stream.profile())
                            && kinds.contains(stream.route()))
                .toList());
    return !byPath && allows(query.route(), LogEntry.PARKED)
        ? List.of(streams, IndexRange.PARKED)
        : List.of(streams);
  }

  private static List<Candidate> candidates(
      Sql sql, List<IndexRange> ranges, UUID before, int limit) {
    List<Object> arguments = new ArrayList<>();
    for (IndexRange range : ranges) {
      arguments.addAll(range.values());
      arguments.addAll(List.of(before, limit));
    }
    arguments.add(limit);
    return sql.query(
        "select id, channel, profile, route_kind, paths from message_log where id = any"
            + " (array(select distinct id from ("
            + ranges.stream()
                .map(range -> "(" + range.statement() + ")")
                .collect(Collectors.joining(" union all "))
            + ") as every_range order by id desc limit ?)) order by id desc",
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
