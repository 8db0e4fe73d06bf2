package dev.switchboard.bus.registration;

import dev.switchboard.platform.api.Page;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Reads registrations. Call it inside a transaction with entities. */
@ApplicationScoped
public class RegistrationRepository implements PanacheRepositoryBase<StoredRegistration, UUID> {
  private static final int PAGE_BYTES = 8 << 20;
  private static final String LIVE_BEFORE =
      "from StoredRegistration where version < ?1 and (expiresAt is null or expiresAt > ?2) order"
          + " by version desc";

  /** Returns the {@code trigger_stubaction} as JSON, if the registration exists and has one. */
  public Optional<String> actionTemplate(UUID id) {
    return findByIdOptional(id).map(row -> row.stubAction);
  }

  public Optional<Registration> findLive(UUID id, Instant now) {
    return findByIdOptional(id)
        .filter(row -> row.isLive(now))
        .map(StoredRegistration::registration);
  }

  /** Detaches the row, so that a caller can read many rows of up to two megabytes each. */
  Optional<Registration> findAndDetach(UUID id) {
    Optional<StoredRegistration> row = findByIdOptional(id);
    row.ifPresent(getEntityManager()::detach);
    return row.map(StoredRegistration::registration);
  }

  List<UUID> newestLiveIds(Instant now, int limit) {
    return find("select id " + LIVE_BEFORE, Long.MAX_VALUE, now)
        .project(UUID.class)
        .page(0, limit)
        .list();
  }

  /** Lists newest first. A page of large registrations ends early, so that it fits the heap. */
  Page<Registration> livePage(long beforeVersion, Instant now, int limit) {
    List<Integer> sizes =
        find("select octet_length(definition) " + LIVE_BEFORE, beforeVersion, now)
            .project(Integer.class)
            .page(0, limit)
            .list();
    int count = 0;
    long bytes = 0;
    while (count < sizes.size() && bytes <= PAGE_BYTES) {
      bytes += sizes.get(count++);
    }
    int pageSize = bytes > PAGE_BYTES ? count : limit;
    var rows = find(LIVE_BEFORE, beforeVersion, now).page(0, pageSize + 1).list();
    return Page.of(rows, pageSize, row -> Long.toString(row.version))
        .map(StoredRegistration::registration);
  }
}
