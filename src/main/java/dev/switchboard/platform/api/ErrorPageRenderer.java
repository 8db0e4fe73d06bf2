package dev.switchboard.platform.api;

import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.core.Response;
import java.util.Optional;

/** Lets pages that people read show an error as HTML instead of a problem document. */
public interface ErrorPageRenderer {
  /** Returns nothing if the request was not for one of this renderer's pages. */
  Optional<Response> render(RoutingContext request, Exception failure);
}
