package dev.switchboard.platform.api;

import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import jakarta.annotation.Priority;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.ext.MessageBodyReader;
import jakarta.ws.rs.ext.Provider;
import java.io.IOException;
import java.io.InputStream;
import java.lang.annotation.Annotation;
import java.lang.reflect.Type;

/** Reads and validates every {@link ApiBody}, within the limits on size and nesting. */
@Provider
@Priority(1)
@Consumes(MediaType.APPLICATION_JSON)
public final class ApiBodyReader implements MessageBodyReader<ApiBody> {
  private final UntrustedJsonReader json;
  private final int limit;

  ApiBodyReader(UntrustedJsonReader json, SwitchboardConfig config) {
    this.json = json;
    this.limit = Math.toIntExact(config.limits().apiRequest().asLongValue());
  }

  @Override
  public boolean isReadable(
      Class<?> type, Type generic, Annotation[] annotations, MediaType media) {
    return ApiBody.class.isAssignableFrom(type);
  }

  @Override
  public ApiBody readFrom(
      Class<ApiBody> type,
      Type generic,
      Annotation[] annotations,
      MediaType media,
      MultivaluedMap<String, String> headers,
      InputStream body) {
    byte[] bytes;
    try {
      bytes = body.readNBytes(limit + 1);
    } catch (IOException e) {
      throw RequestException.invalid("The body broke off.");
    }
    if (bytes.length > limit) {
      throw RequestException.tooLarge(limit, "SWITCHBOARD_LIMITS_API_REQUEST");
    }
    try {
      return JsonBinder.bind(json.read(bytes), type);
    } catch (UnreadableJson e) {
      throw RequestException.invalid("The body cannot be read: " + e.reason() + ".");
    }
  }
}
