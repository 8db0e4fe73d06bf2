package dev.switchboard.bus.emit;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.ShortText;
import jakarta.validation.constraints.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks to publish events. A request gives either {@code mechanism} and {@code path}, or {@code
 * pathStrings}. The mechanism {@code *} gives four events: evt, cbh, rra and rnd.
 *
 * @param pathStrings are each written as {@code mechanism|path}
 * @param key is the Kafka key; if it is null, each event's path is its key
 */
public record EmitRequest(
    @Nullable String mechanism,
    @Nullable String path,
    @Size(min = 1, max = 32, message = "must hold 1 to {max} strings, such as " + EXAMPLE)
        @Nullable List<String> pathStrings,
    @Nullable JsonNode data,
    @ShortText(512) @Nullable String key)
    implements ApiBody {
  static final String EXAMPLE = "evt|orders.1042.paid";
}
