package dev.switchboard.profile;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import org.jboss.resteasy.reactive.RestResponse;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/profiles")
public final class ProfileResource {
  private final ProfileService profiles;

  /** The body is untyped JSON, because its fields depend on the channel in the path. */
  public record ProfileBody(@JsonValue ObjectNode values) implements ApiBody {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public ProfileBody {}
  }

  ProfileResource(ProfileService profiles) {
    this.profiles = profiles;
  }

  @GET
  public Page<ProfileView> list(
      @QueryParam("cursor") @Nullable String cursor, @QueryParam("limit") @Nullable String limit) {
    return profiles.list(cursor, RequestParameters.limit(limit));
  }

  @GET
  @Path("/{channel}/{name}")
  public ProfileView read(@PathParam("channel") String channel, @PathParam("name") String name) {
    return profiles.read(channel, name);
  }

  @PUT
  @Path("/{channel}/{name}")
  public RestResponse<ProfileView> save(
      @PathParam("channel") String channel, @PathParam("name") String name, ProfileBody body) {
    ProfileService.SaveResult saved = profiles.save(channel, name, body.values());
    return RestResponse.status(
        saved.created() ? RestResponse.Status.CREATED : RestResponse.Status.OK, saved.profile());
  }

  @DELETE
  @Path("/{channel}/{name}")
  public void delete(@PathParam("channel") String channel, @PathParam("name") String name) {
    profiles.delete(channel, name);
  }
}
