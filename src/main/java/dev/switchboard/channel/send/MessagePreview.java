package dev.switchboard.channel.send;

import dev.switchboard.message.Content;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A part of a notification for people to read: its words, a file, and what can be tapped. */
public record MessagePreview(
    @Nullable String subject,
    String text,
    @Nullable String html,
    List<UUID> files,
    List<Content.Choice> options) {}
