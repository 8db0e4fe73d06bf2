package dev.switchboard.console.messages;

import static dev.switchboard.console.messages.UntrustedContent.CHUNK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.mutiny.helpers.test.AssertSubscriber;
import java.io.ByteArrayInputStream;
import org.junit.jupiter.api.Test;

class UntrustedContentTest {
  @Test
  void aDownloadIsReadOnlyAsFastAsTheClientTakesIt() {
    ByteArrayInputStream bytes = new ByteArrayInputStream(new byte[2 * CHUNK_BYTES + 1]);
    AssertSubscriber<byte[]> client =
        UntrustedContent.file("a.bin", null, bytes)
            .subscribe()
            .withSubscriber(AssertSubscriber.create(1));

    client.awaitItems(1);
    assertThat(bytes.available()).isEqualTo(CHUNK_BYTES + 1);

    client.request(3).awaitCompletion();
    assertThat(client.getItems())
        .extracting(chunk -> chunk.length)
        .containsExactly(CHUNK_BYTES, CHUNK_BYTES, 1);
  }
}
