package dev.switchboard.outbound.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Check;
import org.eclipse.microprofile.openapi.annotations.enums.SchemaType;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** A request to send, as it was posted: its templates are not filled in yet. */
public record NotificationRequest(
    @Nullable Stubref stubref,
    @Nullable Integer priority,
    @Nullable JsonNode data,
    @Schema(type = SchemaType.OBJECT, implementation = Object.class) JsonNode sendTo,
    @Schema(type = SchemaType.OBJECT, implementation = Object.class) JsonNode platforms,
    @Nullable JsonNode enableLids)
    implements ApiBody {

  public NotificationRequest {
    Check.that(
        priority == null || (priority >= 0 && priority <= 3),
        "priority",
        "must be from 0 to 3, where 3 goes first");
    Check.required(sendTo, "send_to");
    Check.required(platforms, "platforms");
  }
}
