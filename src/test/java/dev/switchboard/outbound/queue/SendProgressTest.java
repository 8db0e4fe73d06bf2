package dev.switchboard.outbound.queue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.platform.json.Json;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class SendProgressTest {
  /** Nodes of two releases share the column during an upgrade, so every name here must stay. */
  private static final String STORED =
      """
      {"parts": [{"stage": "CALLING", "round": 1, "message_id": "m1",
                  "called": {"time": "2026-12-21T10:00:01.000Z", "sequence": 7}}],
       "history": [{"status": "queued", "at": "2026-12-21T10:00:00.000Z", "error": {"code": 1}}],
       "published": ["sent"], "error": {"code": 2, "title": "Busy"}, "calls": 3, "retries": 2,
       "retrying_since": "2026-12-21T10:00:02.000Z", "faults": 1,
       "early": [{"value": "failed", "message_id": "m2", "error": {"code": 3}, "data": "{}"}],
       "answered_at": "2026-12-21T10:00:03.000Z", "stashed_at": "2026-12-21T10:00:04.000Z",
       "released": true, "session_set_at": "2026-12-21T10:00:05.000Z",
       "next_reply_set_at": "2026-12-21T10:00:06.000Z", "next_reply_withdrawn": true,
       "replaced_next_reply": {"stubref": "a", "set_at": "2026-12-21T10:00:07.000Z"}}
      """;

  @Test
  void everyStoredMemberSurvivesReadingCopyingAndWriting() {
    SendProgress progress = Json.read(STORED, SendProgress.class);
    progress.state = progress.state.with(NotificationStatus.STASHED, Instant.EPOCH);
    assertThat(Json.read(Json.write(progress))).isEqualTo(Json.read(STORED));
  }

  @Test
  void aNewNotificationStoresNoDefaults() {
    SendProgress progress = new SendProgress();
    progress.state = NotificationState.queued(1, Instant.EPOCH);
    assertThat(Json.read(Json.write(progress)).fieldNames())
        .toIterable()
        .containsExactly("parts", "history");
  }
}
