package dev.switchboard.console.messages;

import dev.switchboard.files.DownloadHeaders;
import dev.switchboard.files.FileStore;
import dev.switchboard.message.Attachment;
import io.vertx.core.http.HttpServerResponse;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestPath;

/** Serves an attachment to a person who is signed in. */
@Path("/console/files/{id}")
public final class AttachmentResource {
  private final FileStore files;

  AttachmentResource(FileStore files) {
    this.files = files;
  }

  @GET
  public Response download(@RestPath UUID id, HttpServerResponse response) {
    Attachment file = files.require(id);
    return UntrustedContent.file(
        response, DownloadHeaders.nameOf(file), file.contentType(), files.open(id));
  }
}
