package dev.switchboard.platform.security;

import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.security.identity.IdentityProviderManager;
import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.security.runtime.QuarkusPrincipal;
import io.quarkus.security.runtime.QuarkusSecurityIdentity;
import io.quarkus.vertx.http.runtime.security.ChallengeData;
import io.quarkus.vertx.http.runtime.security.HttpAuthenticationMechanism;
import io.quarkus.vertx.http.runtime.security.HttpCredentialTransport;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.MediaType;
import java.util.Locale;

/** Authenticates a request by the API key in its {@code Authorization: Bearer} header. */
@Singleton
final class ApiKeyAuthentication implements HttpAuthenticationMechanism {
  private static final String PREFIX = "Bearer ";
  private static final SecurityIdentity API_CLIENT =
      QuarkusSecurityIdentity.builder().setPrincipal(new QuarkusPrincipal("api")).build();

  private final ApiKeys keys;

  ApiKeyAuthentication(ApiKeys keys) {
    this.keys = keys;
  }

  @Override
  public Uni<SecurityIdentity> authenticate(
      RoutingContext context, IdentityProviderManager unused) {
    String header = context.request().getHeader("Authorization");
    if (header == null
        || !header.regionMatches(true, 0, PREFIX, 0, PREFIX.length())
        || !keys.matches(header.substring(PREFIX.length()))) {
      return Uni.createFrom().nullItem();
    }
    assumeJson(context.request());
    return Uni.createFrom().item(API_CLIENT);
  }

  @Override
  public Uni<ChallengeData> getChallenge(RoutingContext context) {
    return Uni.createFrom().item(new ChallengeData(401, "WWW-Authenticate", "Bearer"));
  }

  /** Adds a problem document to the challenge, which Quarkus would send without a body. */
  @Override
  public Uni<Boolean> sendChallenge(RoutingContext context) {
    RequestException problem =
        RequestException.unauthenticated(
            "Send the API key in the header Authorization: Bearer <key>.");
    return HttpAuthenticationMechanism.super
        .sendChallenge(context)
        .invoke(() -> ProblemMapper.send(context, problem));
  }

  @Override
  public Uni<HttpCredentialTransport> getCredentialTransport(RoutingContext context) {
    return Uni.createFrom()
        .item(new HttpCredentialTransport(HttpCredentialTransport.Type.AUTHORIZATION, "bearer"));
  }

  /**
   * Relabels an API request's body as JSON unless it is an upload, because {@code curl -d} labels
   * every body as a form and the API takes no forms.
   */
  private static void assumeJson(HttpServerRequest request) {
    String type = request.getHeader("Content-Type");
    if (type == null || !type.toLowerCase(Locale.ROOT).startsWith("multipart/")) {
      request.headers().set("Content-Type", MediaType.APPLICATION_JSON);
    }
  }
}
