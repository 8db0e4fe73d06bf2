package dev.switchboard.console.messages;

import dev.switchboard.files.DownloadHeaders;
import dev.switchboard.files.FileStore;
import dev.switchboard.message.Attachment;
import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestMulti;
import org.jboss.resteasy.reactive.RestPath;

/** Serves an attachment to a person who is signed in. */
@Path("/console/files/{id}")
public final class AttachmentResource {
  private final FileStore files;

  AttachmentResource(FileStore files) {
    this.files = files;
  }

  @GET
  @Blocking
  @Produces(MediaType.APPLICATION_OCTET_STREAM)
  public RestMulti<byte[]> download(@RestPath UUID id) {
    Attachment file = files.require(id);
    return UntrustedContent.file(DownloadHeaders.nameOf(file), file.contentType(), files.open(id));
  }
}
