package dev.switchboard.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.harness.StandIn;
import java.util.Base64;
import java.util.Map;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.AlgorithmIdentifiers;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;

/** An OAuth server on loopback. It signs tokens for one client, and serves its key to a broker. */
final class TokenEndpoint extends StandIn {
  private static final String CLIENT = "switchboard";
  private static final String SECRET = "oauth$$hunter2${unset}";

  private final RsaJsonWebKey key = RsaJwkGenerator.generateJwk(2048);
  private final String token;
  private volatile boolean issuing;

  TokenEndpoint() throws JoseException {
    key.setKeyId("only");
    JwtClaims claims = new JwtClaims();
    claims.setSubject(CLIENT);
    claims.setAudience("kafka");
    claims.setIssuedAtToNow();
    claims.setExpirationTimeMinutesInTheFuture(60);
    JsonWebSignature signature = new JsonWebSignature();
    signature.setPayload(claims.toJson());
    signature.setKey(key.getPrivateKey());
    signature.setKeyIdHeaderValue(key.getKeyId());
    signature.setAlgorithmHeaderValue(AlgorithmIdentifiers.RSA_USING_SHA256);
    token = signature.getCompactSerialization();
  }

  /** Until this is called, the client is refused. */
  void startIssuing() {
    issuing = true;
  }

  String brokerSettings() {
    return """
    sasl.enabled.mechanisms=OAUTHBEARER
    sasl.oauthbearer.jwks.endpoint.url=%s/keys
    sasl.oauthbearer.expected.audience=kafka
    listener.name.nodes.oauthbearer.sasl.jaas.config=org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required;
    listener.name.nodes.oauthbearer.sasl.server.callback.handler.class=org.apache.kafka.common.security.oauthbearer.OAuthBearerValidatorCallbackHandler
    """
        .formatted(url());
  }

  /** These are the settings that the manual gives. */
  Map<String, String> nodeSettings() {
    return Map.of(
        "KAFKA_SECURITY_PROTOCOL", "SASL_PLAINTEXT",
        "KAFKA_SASL_MECHANISM", "OAUTHBEARER",
        "KAFKA_SASL_JAAS_CONFIG",
            "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required;",
        "KAFKA_SASL_LOGIN_CALLBACK_HANDLER_CLASS",
            "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginCallbackHandler",
        "KAFKA_SASL_OAUTHBEARER_TOKEN_ENDPOINT_URL", url() + "/token",
        "KAFKA_SASL_OAUTHBEARER_CLIENT_CREDENTIALS_CLIENT_ID", CLIENT,
        "KAFKA_SASL_OAUTHBEARER_CLIENT_CREDENTIALS_CLIENT_SECRET", SECRET);
  }

  @Override
  protected Reply answer(Call call) {
    if (call.path().equals("/keys")) {
      return Reply.bytes(200, "application/json", new JsonWebKeySet(key).toJson().getBytes(UTF_8));
    }
    String login = Base64.getEncoder().encodeToString((CLIENT + ":" + SECRET).getBytes(UTF_8));
    return issuing && ("Basic " + login).equals(call.header("Authorization"))
        ? Reply.json(200, "{'access_token':'" + token + "','token_type':'Bearer'}")
        : Reply.json(401, "{'error':'invalid_client'}");
  }
}
