package dev.switchboard.operations.keys;

import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.secrets.EncryptedStore;
import dev.switchboard.platform.secrets.SecretCipher;
import io.quarkus.arc.All;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.util.List;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;

@Path("/api/v1/keys")
@Tag(name = "Keys")
public final class KeyResource {
  private final Database database;
  private final List<EncryptedStore> stores;

  public record Resealed(long resealed) {}

  KeyResource(Database database, @All List<EncryptedStore> stores) {
    this.database = database;
    this.stores = stores;
  }

  /** Before any worker starts, so that a wrong key costs no delivery an attempt. */
  void checkKeys(@Observes @Priority(0) StartupEvent event) {
    database.withEntitiesInBackground(
        (sql, now) -> {
          stores.forEach(store -> store.checkKeys(sql));
          return now;
        });
  }

  @POST
  @Path("/reseal")
  @Operation(
      summary = "Encrypt every stored secret under the current secret key",
      description = "Once it answers 0, the second secret key opens nothing and can be removed.")
  public Resealed reseal() {
    long total = 0;
    try {
      for (EncryptedStore store : stores) {
        int step;
        do {
          step = database.withEntities((sql, now) -> store.reseal(sql));
          total += step;
        } while (step > 0);
      }
    } catch (SecretCipher.WrongKey e) {
      throw RequestException.conflict(String.valueOf(e.getMessage()));
    }
    return new Resealed(total);
  }
}
