package dev.switchboard.conversation.routing;

import org.jspecify.annotations.Nullable;

/** The records that are live for a message at the moment it arrives. */
public record LiveRecords(
    @Nullable String specificReplyUuid,
    @Nullable StubBinding nextReply,
    @Nullable StubBinding stubSession) {}
