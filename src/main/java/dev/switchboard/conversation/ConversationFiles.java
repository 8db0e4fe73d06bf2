package dev.switchboard.conversation;

import dev.switchboard.files.FileChanges;
import dev.switchboard.files.MessageFiles;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.UUID;

/** Makes files follow their conversation. The files layer is lower, so it cannot do this itself. */
@Singleton
public final class ConversationFiles implements ConversationData {
  private final MessageFiles files;

  ConversationFiles(MessageFiles files) {
    this.files = files;
  }

  /** Returns the transaction's changes to files, which are written at {@link WriteStep#FILES}. */
  public FileChanges changesIn(ConversationTransaction transaction) {
    FileChanges changes = files.changesIn(transaction.sql());
    transaction.join(WriteStep.FILES, changes::save);
    return changes;
  }

  @Override
  public boolean moveChunk(Sql sql, UUID absorbed, UUID survivor) {
    return new ConversationTable("file").moveChunk(sql, absorbed, survivor);
  }

  @Override
  public boolean deleteChunk(Sql sql, ErasureScope scope) {
    return files.deleteChunk(sql, scope.ids());
  }
}
