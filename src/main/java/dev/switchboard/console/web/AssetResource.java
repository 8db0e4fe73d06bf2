package dev.switchboard.console.web;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.ChannelPresentation;
import dev.switchboard.channel.registry.Channels;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.EntityTag;
import jakarta.ws.rs.core.Request;
import jakarta.ws.rs.core.Response;
import java.util.stream.Collectors;

/** Serves the two assets that are not static files in {@code META-INF/resources/console/assets}. */
@Path("/console/assets")
public final class AssetResource {
  private static final String HTMX = "/META-INF/resources/webjars/htmx.org/2.0.8/dist/htmx.min.js";

  private final Channels channels;

  AssetResource(Channels channels) {
    this.channels = channels;
  }

  /** The webjar's own path is outside the console, so it would need the API key. */
  @GET
  @Path("htmx.js")
  @Produces("text/javascript; charset=utf-8")
  public Response htmx(Request request) {
    EntityTag version = new EntityTag(HTMX);
    Response.ResponseBuilder unchanged = request.evaluatePreconditions(version);
    return unchanged != null
        ? unchanged.build()
        : Response.ok(AssetResource.class.getResourceAsStream(HTMX)).tag(version).build();
  }

  /** The channels' colours need a style sheet, because the content policy forbids inline styles. */
  @GET
  @Path("channels.css")
  @Produces("text/css; charset=utf-8")
  public String channelColours() {
    return channels.all().stream()
        .map(Channel::channel)
        .map(
            name ->
                ".s-%1$s.s-%1$s { --tone: %2$s; }"
                    .formatted(name, ChannelPresentation.of(name).colour()))
        .collect(Collectors.joining("\n"));
  }
}
