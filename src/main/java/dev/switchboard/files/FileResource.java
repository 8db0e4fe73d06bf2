package dev.switchboard.files;

import dev.switchboard.message.Attachment;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.UUID;
import org.apache.james.mime4j.MimeException;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.enums.SchemaType;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.media.SchemaProperty;
import org.eclipse.microprofile.openapi.annotations.parameters.RequestBody;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponse;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestResponse;

@Path("/api/v1/files")
@Tag(name = "Files")
public final class FileResource {
  private static final String SETTING = "SWITCHBOARD_LIMITS_FILE";

  /** Room for a form's boundaries and headers. */
  private static final int FRAMING_BYTES = 32 << 10;

  private final FileStore store;
  private final FileLinks links;
  private final PendingFiles pending;
  private final long limit;

  public record Link(String url) {}

  FileResource(FileStore store, FileLinks links, PendingFiles pending, SwitchboardConfig config) {
    this.store = store;
    this.links = links;
    this.pending = pending;
    this.limit = config.limits().file().asLongValue();
  }

  @POST
  @Operation(summary = "Upload a file")
  @APIResponse(
      responseCode = "201",
      content = @Content(schema = @Schema(implementation = Attachment.class)))
  public RestResponse<Attachment> upload(
      HttpHeaders headers,
      @RequestBody(
              content =
                  @Content(
                      mediaType = MediaType.MULTIPART_FORM_DATA,
                      schema =
                          @Schema(
                              type = SchemaType.OBJECT,
                              properties =
                                  @SchemaProperty(
                                      name = "file",
                                      type = SchemaType.STRING,
                                      format = "binary"))))
          InputStream body) {
    String type = String.valueOf(headers.getHeaderString("Content-Type"));
    Check.that(
        type.toLowerCase(Locale.ROOT).startsWith(MediaType.MULTIPART_FORM_DATA),
        "file",
        "must be a field of a multipart form, as in curl -F file=@invoice.pdf");
    String declared = headers.getHeaderString("Content-Length");
    if (declared != null && Long.parseLong(declared) > limit + FRAMING_BYTES) {
      throw RequestException.tooLarge(limit, SETTING);
    }
    try {
      Attachment file = store(new UploadForm(type, new LimitedStream(body, limit + FRAMING_BYTES)));
      return RestResponse.ResponseBuilder.create(RestResponse.Status.CREATED, file)
          .header("Location", "/api/v1/files/" + file.fileuuid())
          .build();
    } catch (LimitedStream.Exceeded e) {
      throw RequestException.tooLarge(limit, SETTING);
    } catch (IOException | MimeException e) {
      throw RequestException.invalid(
          "The multipart form is malformed, or broke off before its last boundary.");
    }
  }

  @POST
  @Path("/{fileuuid}/link")
  @Operation(summary = "Make a link that gives the file without the API key, until it expires")
  public Link link(@PathParam("fileuuid") String fileuuid) {
    UUID id = RequestParameters.uuid(fileuuid).orElseThrow(FileStore::unknown);
    return new Link(links.linkTo(store.require(id).fileuuid()));
  }

  @POST
  @Path("/{fileuuid}/retry")
  @Operation(summary = "Fetch chat media again after it failed")
  @APIResponse(responseCode = "202", description = "The file is pending again.")
  public RestResponse<Void> retry(@PathParam("fileuuid") String fileuuid) {
    UUID id = RequestParameters.uuid(fileuuid).orElseThrow(FileStore::unknown);
    if (!pending.requeue(id)) {
      store.require(id);
      throw RequestException.conflict("This file is ready, so there is nothing to retry.");
    }
    return RestResponse.accepted();
  }

  private Attachment store(UploadForm form) throws IOException, MimeException {
    UploadForm.Part part = Check.required(form.next().orElse(null), "file");
    Check.that("file".equals(part.name()), "file", "must be the form's only field");
    Attachment file =
        store.write(part.filename(), part.contentType(), new LimitedStream(part.bytes(), limit));
    try {
      Check.that(form.next().isEmpty(), "file", "must be the form's only field");
      store.keep(file.fileuuid());
      return file;
    } catch (IOException | MimeException | RuntimeException e) {
      store.discard(file.fileuuid());
      throw e;
    }
  }
}
