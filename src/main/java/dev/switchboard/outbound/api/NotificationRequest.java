package dev.switchboard.outbound.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.ApiBody;
import jakarta.validation.constraints.NotNull;
import org.hibernate.validator.constraints.Range;
import org.jspecify.annotations.Nullable;

/** A request to send, as it was posted. Its templates have not been interpolated yet. */
public record NotificationRequest(
    @Nullable Stubref stubref,
    @Range(min = 0, max = 3, message = "must be from 0 to 3, where 3 goes first")
        @Nullable Integer priority,
    @Nullable JsonNode data,
    @NotNull JsonNode sendTo,
    @NotNull JsonNode platforms,
    @Nullable JsonNode enableLids)
    implements ApiBody {}
