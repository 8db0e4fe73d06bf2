package dev.switchboard.files;

import dev.switchboard.message.Attachment;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.HttpHeaders;
import java.io.InputStream;
import org.jboss.resteasy.reactive.RestResponse;

/** The API for files. {@link DownloadRoutes} serves their bytes. */
@Path("/api/v1/files")
public final class FileResource {
  private static final long UNKNOWN_LENGTH = -1;

  private final FileService files;

  public record Link(String url) {}

  FileResource(FileService files) {
    this.files = files;
  }

  @POST
  public RestResponse<Attachment> upload(HttpHeaders headers, InputStream body) {
    String length = headers.getHeaderString("Content-Length");
    Attachment file =
        files.upload(
            headers.getHeaderString("Content-Type"),
            length == null ? UNKNOWN_LENGTH : Long.parseLong(length),
            body);
    return RestResponse.ResponseBuilder.create(RestResponse.Status.CREATED, file)
        .header("Location", "/api/v1/files/" + file.fileuuid())
        .build();
  }

  @POST
  @Path("/{fileuuid}/link")
  public Link link(@PathParam("fileuuid") String fileuuid) {
    return new Link(files.link(FileStore.parseId(fileuuid)));
  }

  @POST
  @Path("/{fileuuid}/retry")
  public RestResponse<Void> retryDownload(@PathParam("fileuuid") String fileuuid) {
    files.retry(FileStore.parseId(fileuuid));
    return RestResponse.accepted();
  }
}
