/**
 * The one client for outgoing HTTP. A caller describes a request as an {@link
 * dev.switchboard.platform.http.HttpCall} and executes it with {@link
 * dev.switchboard.platform.http.OutgoingHttp}, which blocks the calling thread.
 *
 * <p>The package assumes that any URL or header may hold a secret, so an error names only the host.
 * It also assumes that a request may have an effect, so only the caller may decide to repeat one.
 */
package dev.switchboard.platform.http;
