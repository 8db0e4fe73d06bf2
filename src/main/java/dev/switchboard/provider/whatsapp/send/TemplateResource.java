package dev.switchboard.provider.whatsapp.send;

import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.json.RawJson;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import org.jspecify.annotations.Nullable;

/** Lists the templates that a profile can send. */
@Path("/api/v1/profiles/whatsapp/{name}/templates")
public final class TemplateResource {
  private final TemplateCatalog catalog;

  TemplateResource(TemplateCatalog catalog) {
    this.catalog = catalog;
  }

  @GET
  public Page<RawJson> list(
      @PathParam("name") String name,
      @QueryParam("status") @Nullable String status,
      @QueryParam("cursor") @Nullable String cursor,
      @QueryParam("limit") @Nullable String limit) {
    return catalog.list(name, status, cursor, limit);
  }
}
