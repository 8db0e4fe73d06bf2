package dev.switchboard.conversation;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.util.List;
import java.util.UUID;

/**
 * Moves and deletes the rows of a table with an indexed {@code conversation_id}, a chunk at a time.
 * It addresses rows by {@code ctid}, which works whatever the table's primary key is.
 */
public record ConversationTable(String name) implements ConversationData {
  /** The first chunk of a merge runs on the intake's shared writer, so it must be quick. */
  private static final int MOVED_AT_ONCE = 500;

  private static final int DELETED_AT_ONCE = 2_000;

  @Override
  public boolean moveChunk(Sql sql, UUID absorbed, UUID survivor) {
    moveFirst(sql, "", absorbed, survivor);
    return hasRows(sql, List.of(absorbed));
  }

  /**
   * Moves a chunk of the rows that are not locked, and returns true if it was full.
   *
   * @param selection continues the {@code where} clause, to choose and order the rows
   */
  public boolean moveFirst(Sql sql, String selection, UUID absorbed, UUID survivor) {
    String statement =
        """
        update %1$s set conversation_id = ? where ctid = any (array(
          select ctid from %1$s where conversation_id = ? %2$s limit ? for no key update skip locked))
        """
            .formatted(name, selection);
    return sql.update(statement, survivor, absorbed, MOVED_AT_ONCE) == MOVED_AT_ONCE;
  }

  @Override
  public boolean deleteChunk(Sql sql, ErasureScope scope) {
    sql.update(
        "delete from %1$s where ctid = any (array(select ctid from %1$s where conversation_id = any (?) limit ?))"
            .formatted(name),
        Column.uuid(scope.ids()),
        DELETED_AT_ONCE);
    return hasRows(sql, scope.ids());
  }

  /** The count of a chunk cannot tell, because it leaves out rows that were locked or changed. */
  private boolean hasRows(Sql sql, List<UUID> conversations) {
    String query = "select from " + name + " where conversation_id = any (?) limit 1";
    return sql.queryFirst(query, row -> true, Column.uuid(conversations)).isPresent();
  }
}
