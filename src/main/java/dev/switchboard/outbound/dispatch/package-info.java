/**
 * Sends what is queued, and applies the provider's answers and statuses. A call is committed with a
 * lease before it is made, and no transaction is open while it runs. If the lease expires, the call
 * may have reached the provider, so it is never repeated.
 */
package dev.switchboard.outbound.dispatch;
