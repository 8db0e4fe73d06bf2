package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** The Graph API and its media host, as Meta documents them. A subclass adds to {@link #graph}. */
public class MetaStandIn extends StandIn {
  public final String token = "EAA" + UUID.randomUUID();

  private final Map<String, Media> media = new ConcurrentHashMap<>();

  private record Media(String type, int size, Reply download) {}

  public static Reply error(int status, int code, String message) {
    return Reply.json(status, "{'error':{'code':%d,'message':'%s'}}".formatted(code, message));
  }

  /** Returns the profile fields that direct its calls to this stand-in. */
  public String fields() {
    return "'access_token':'" + token + "','api_base_url':'" + url() + "'";
  }

  /** Adds a file that is described at {@code /{version}/{id}} and served at {@code /media/{id}}. */
  public void addMedia(String id, String type, byte[] bytes) {
    media.put(id, new Media(type, bytes.length, Reply.bytes(200, type, bytes)));
  }

  @Override
  protected final Reply answer(Call call) {
    if (!("Bearer " + token).equals(call.header("Authorization"))) {
      return error(401, 190, "Invalid OAuth access token");
    }
    if (!call.path().startsWith("/media/")) {
      return graph(call.path().replaceFirst("^/v\\d+\\.\\d+/", ""), call);
    }
    return call.header("User-Agent") == null
        ? Reply.bytes(200, "text/html", "<p>Unsupported browser".getBytes(UTF_8))
        : media.get(call.path().substring("/media/".length())).download();
  }

  /** Answers an authenticated call. The Graph API's "node" is the path after the version. */
  protected Reply graph(String node, Call call) {
    Media found = media.get(node);
    return found == null
        ? error(400, 100, "Unsupported get request")
        : Reply.json(
            200,
            "{'id':'%s','url':'%s/media/%s','mime_type':'%s','file_size':%d}"
                .formatted(node, url(), node, found.type(), found.size()));
  }
}
