/**
 * Recognises bounces, automatic replies and other mail from machines. A stub that answered such
 * mail could start an endless exchange.
 */
package dev.switchboard.provider.email.automatic;
