package dev.switchboard.conversation;

import dev.switchboard.conversation.ConversationData.ErasureScope;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** Merges and erases everything that is kept for a locked conversation, one step at a time. */
final class DependentRows {
  private final List<ConversationData> data;

  DependentRows(List<ConversationData> others) {
    this.data = new ArrayList<>(others);
    data.add(new ConversationTable("specific_reply"));
  }

  /** Finishes a small merge, and leaves the rest of a large one to {@link MergeFinisher}. */
  void merge(Sql sql, UUID absorbed, UUID survivor) {
    for (String table : List.of("conversation_identifier", "released_identifier")) {
      String move = "update " + table + " set conversation_id = ? where conversation_id = ?";
      sql.update(move, survivor, absorbed);
    }
    sql.update(
        "update absorbed_conversation set survivor_id = ? where survivor_id = ?",
        survivor,
        absorbed);
    boolean moving = moveChunks(sql, absorbed, survivor);
    sql.update(
        "insert into absorbed_conversation (id, survivor_id, peer, moving) select id, ?, peer, ?"
            + " from conversation where id = ?",
        survivor,
        moving,
        absorbed);
    if (moving) {
      sql.update(
          """
          update conversation set sequence = ?, send_due_at = null, released_keys = null,
            stubsession_stubref = null, stubsession_action = null, stubsession_set_at = null, stubsession_expires_at = null,
            nextreply_stubref = null, nextreply_action = null, nextreply_set_at = null, nextreply_expires_at = null
          where id = ?
          """,
          Conversation.ABSORBED,
          absorbed);
    } else {
      sql.update("delete from conversation where id = ?", absorbed);
    }
  }

  void continueMerge(Sql sql, UUID absorbed, UUID survivor) {
    if (!moveChunks(sql, absorbed, survivor)) {
      sql.update("update absorbed_conversation set moving = false where id = ?", absorbed);
      sql.update("delete from conversation where id = ?", absorbed);
    }
  }

  /** Deletes a chunk of each kind of row, and the conversation too if that leaves none. */
  boolean eraseStep(Sql sql, Conversation conversation) {
    ErasureScope scope = scopeOf(sql, conversation);
    boolean rowsRemain = false;
    for (ConversationData kept : data) {
      rowsRemain |= kept.deleteChunk(sql, scope);
    }
    if (rowsRemain) {
      // The rest of its queue must not be sent between the steps.
      sql.update(
          "update conversation set send_due_at = null where id = ? and send_due_at is not null",
          conversation.id);
    } else {
      IdentifierRows.forgetFormerOwners(sql, conversation.id);
      sql.update("delete from conversation where id = any (?)", Column.uuid(scope.ids()));
    }
    return !rowsRemain;
  }

  private boolean moveChunks(Sql sql, UUID absorbed, UUID survivor) {
    boolean rowsRemain = false;
    for (ConversationData kept : data) {
      rowsRemain |= kept.moveChunk(sql, absorbed, survivor);
    }
    return rowsRemain;
  }

  private static ErasureScope scopeOf(Sql sql, Conversation conversation) {
    List<UUID> ids = new ArrayList<>(List.of(conversation.id));
    Set<String> names = new HashSet<>(Set.of(conversation.peer));
    for (Map.Entry<UUID, String> absorbed :
        sql.query(
            "select id, peer from absorbed_conversation where survivor_id = ?",
            row -> Map.entry(row.getObject(1, UUID.class), row.getString(2)),
            conversation.id)) {
      ids.add(absorbed.getKey());
      names.add(absorbed.getValue());
    }
    IdentifierRows.of(sql, List.of(conversation.id)).forEach(known -> names.add(known.value));
    return new ErasureScope(
        ids, names.stream().map(conversation.profileId()::conversationKey).toList());
  }
}
