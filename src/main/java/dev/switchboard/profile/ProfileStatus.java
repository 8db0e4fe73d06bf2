package dev.switchboard.profile;

import dev.switchboard.platform.database.Sql;
import java.util.Optional;

/**
 * A read-only field of profiles: something that is going on, which a GET shows and a PUT ignores.
 */
public interface ProfileStatus {
  String field();

  Optional<?> of(Sql sql, Profile<?> profile);

  /** Called in the transaction that deletes the profile. */
  default void forget(Sql sql, Profile<?> profile) {}
}
