package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PublicInterfaceSnapshotTest {
  @TempDir Path folder;

  private PublicInterfaceSnapshot snapshotOf(String text) throws IOException {
    return new PublicInterfaceSnapshot(Files.writeString(folder.resolve("snapshot.txt"), text));
  }

  @Test
  void aRenameFailsEvenDuringAnUpdate() throws IOException {
    PublicInterfaceSnapshot snapshot = snapshotOf("flag --old\n");
    for (boolean update : List.of(false, true)) {
      assertThatThrownBy(() -> snapshot.check(Set.of("flag --new"), update))
          .hasMessageContainingAll("breaks users", "- flag --old", "+ flag --new");
    }
    assertThat(snapshot.file()).hasContent("flag --old\n");
  }

  @Test
  void anAdditionFailsUntilTheSnapshotIsUpdated() throws IOException {
    PublicInterfaceSnapshot snapshot = snapshotOf("flag --old\n");
    Set<String> found = Set.of("flag --old", "flag --new");
    assertThatThrownBy(() -> snapshot.check(found, false))
        .hasMessageContainingAll("-Dsnapshot.update", "+ flag --new");

    snapshot.check(found, true);

    assertThat(snapshot.file()).hasContent("flag --new\nflag --old\n");
    snapshot.check(found, false);
  }
}
