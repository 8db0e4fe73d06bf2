package dev.switchboard.outbound.state;

import dev.switchboard.outbound.state.NotificationState.Stage;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Says whether a part that the provider has taken and then refused can go again in its order. */
public enum LaterMessages {
  NONE_SENT,
  /** The provider has taken one, and may still refuse it too. */
  UNDECIDED,
  SENT;

  /** Looks at the notification's own later parts, and at the later notifications. */
  public static LaterMessages of(NotificationState own, int part, List<NotificationState> later) {
    Stream<Stage> ownParts = own.parts.stream().skip(part + 1L).map(one -> one.stage());
    return Stream.concat(ownParts, later.stream().flatMap(LaterMessages::stagesOf))
        .map(LaterMessages::at)
        .max(Comparator.naturalOrder())
        .orElse(NONE_SENT);
  }

  /**
   * The parts of a failed notification keep the stages that they had reached. Nothing records which
   * part failed, so if several were called, each one that was sent may have arrived.
   */
  private static Stream<Stage> stagesOf(NotificationState state) {
    List<Stage> called =
        state.parts.stream().map(one -> one.stage()).filter(one -> one != Stage.WAITING).toList();
    Stage mayHaveArrived = called.size() > 1 ? Stage.SENT : Stage.DELIVERED;
    return called.stream()
        .filter(stage -> !state.status.isFinal() || stage.compareTo(mayHaveArrived) >= 0);
  }

  private static LaterMessages at(Stage stage) {
    if (stage == Stage.WAITING) {
      return NONE_SENT;
    }
    return stage.compareTo(Stage.SENT) < 0 ? UNDECIDED : SENT;
  }
}
