/**
 * Leases, with which one node takes a piece of work and another takes over if that node dies.
 *
 * <p>Each user keeps its leases in its own table, as an expiry on the database's clock and a token
 * that identifies the holder. It supplies the statements that claim and renew a row, and makes each
 * later write conditional on the token. {@link dev.switchboard.platform.lease.LeaseKeeper} does the
 * rest. Clocks need not agree between machines, but they must run at about the same speed.
 */
package dev.switchboard.platform.lease;
