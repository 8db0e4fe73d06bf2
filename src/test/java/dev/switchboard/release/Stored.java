package dev.switchboard.release;

import java.util.List;
import org.junit.jupiter.api.DynamicTest;

/** One kind of stored thing: how a release writes it, and what a later build must do with it. */
interface Stored {
  /**
   * In the order of writing and of checking. Answers are compared before any check changes them.
   */
  static List<Stored> all() {
    return List.of(
        new StoredAnswers(),
        new StoredProfiles(),
        new StoredRouting(),
        new StoredMail(),
        new StoredParkedItems(),
        new StoredFiles(),
        new StoredNotifications(),
        new StoredRegistrations(),
        new StoredDeliveries(),
        new StoredRefusedRecords(),
        new StoredRecords());
  }

  /** Runs while every server answers. */
  void write(Site site) throws Exception;

  /** Runs just before the release is killed, and leaves work unfinished. Kafka is away by then. */
  default void interrupt(Site site) throws Exception {}

  /** Runs before the new build starts. */
  default void prepare(Surroundings around) throws Exception {}

  List<DynamicTest> checks(Site site);
}
