package dev.switchboard.message;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A file of a message. A member is null if the provider has not supplied it. */
@JsonInclude(JsonInclude.Include.ALWAYS)
public record Attachment(
    UUID fileuuid, @Nullable String filename, @Nullable String contentType, @Nullable Long size) {}
