package dev.switchboard.channel;

import java.time.Duration;

/**
 * The time after a person's message in which the provider accepts free-form messages to them.
 * Outside it, such a message is stashed and the person is sent an interaction request: a message
 * with two buttons that asks whether the business may write to them.
 *
 * @param allowId the id of the button that releases the stashed messages
 * @param rejectId the id of the button that discards them
 */
public record ReplyWindow(Duration length, String allowId, String rejectId) {}
