/**
 * Transactions on PostgreSQL, and a thin layer over JDBC for set-based SQL.
 *
 * <p>The package assumes that a node may freeze while it holds locks, so every transaction has
 * timeouts. It also assumes that PgBouncer may be in between, so no state outlives a transaction.
 */
package dev.switchboard.platform.database;
