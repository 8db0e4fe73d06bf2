package dev.switchboard.files;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The size is null until the file is stored. The failure says why its download was given up. */
public record FileStatus(
    UUID id,
    @Nullable String filename,
    @Nullable String contentType,
    @Nullable Long size,
    @Nullable String failure) {}
