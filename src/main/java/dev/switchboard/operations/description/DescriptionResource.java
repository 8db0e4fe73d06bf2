package dev.switchboard.operations.description;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.Channel;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.config.SwitchboardConfig;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/** Serves the descriptions. These routes need no API key. */
@Path("/q")
public final class DescriptionResource {
  private final ApiDescriptions descriptions;

  DescriptionResource(
      Channels channels,
      PublicUrl publicUrl,
      SwitchboardConfig config,
      @ConfigProperty(name = "quarkus.application.version") String version) {
    this.descriptions =
        new ApiDescriptions(
            channels.all().stream().map(Channel::channel).toList(),
            new ApiDescriptions.Placeholders(version, publicUrl.of(""), config.topicPrefix()));
  }

  @GET
  @Path("/openapi")
  public Response openApi(
      @QueryParam("format") @Nullable String format, @HeaderParam("Accept") @Nullable String accept)
      throws JsonProcessingException {
    return negotiate(descriptions.openApi(), format, accept);
  }

  @GET
  @Path("/openapi.{extension:json|yaml|yml}")
  public Response openApiFile(@PathParam("extension") String extension)
      throws JsonProcessingException {
    return negotiate(descriptions.openApi(), extension, null);
  }

  @GET
  @Path("/asyncapi")
  public Response asyncApi(
      @QueryParam("format") @Nullable String format, @HeaderParam("Accept") @Nullable String accept)
      throws JsonProcessingException {
    return negotiate(descriptions.asyncApi(), format, accept);
  }

  @GET
  @Path("/schemas/event.json")
  public Response eventSchema() {
    return json(descriptions.jsonSchema("Event"));
  }

  @GET
  @Path("/schemas/action.json")
  public Response actionSchema() {
    return json(descriptions.jsonSchema("Action"));
  }

  private static Response negotiate(
      JsonNode document, @Nullable String format, @Nullable String accept)
      throws JsonProcessingException {
    boolean wantsJson =
        format == null
            ? accept != null && accept.contains(MediaType.APPLICATION_JSON)
            : format.equalsIgnoreCase("json");
    if (wantsJson) {
      return json(document);
    }
    String yaml = ApiDescriptions.YAML.writeValueAsString(document);
    return Response.ok(yaml, "application/yaml;charset=UTF-8").build();
  }

  private static Response json(JsonNode document) {
    return Response.ok(document.toPrettyString(), "application/json;charset=UTF-8").build();
  }
}
