package dev.switchboard.conversation.api;

import jakarta.ws.rs.PathParam;

/** Names a conversation. The peer may be any of its identifiers, as a person would type it. */
public record ConversationAddress(
    @PathParam("channel") String channel,
    @PathParam("profile") String profile,
    @PathParam("peer") String peer) {}
