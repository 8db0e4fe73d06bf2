package dev.switchboard.provider.email.mime;

/**
 * How much of a mail is read.
 *
 * @param textBytes of the plain body, and of the HTML body; a longer one becomes an attachment too
 */
public record MailLimits(int nesting, int parts, int textBytes) {}
