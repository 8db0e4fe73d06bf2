package dev.switchboard.provider.email.mime;

/**
 * Limits the work of reading one mail.
 *
 * @param textBytes applies to the plain body and the HTML body separately
 */
public record MailLimits(int nesting, int parts, int textBytes) {}
