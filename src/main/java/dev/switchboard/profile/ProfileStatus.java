package dev.switchboard.profile;

import dev.switchboard.platform.database.Sql;
import java.util.Optional;

/** Reports an activity of a profile, such as polling, in a read-only field of the profile. */
public interface ProfileStatus {
  String field();

  Optional<?> of(Sql sql, Profile<?> profile);

  /** Deletes what is stored about the activity, in the transaction that deletes the profile. */
  default void forget(Sql sql, Profile<?> profile) {}
}
