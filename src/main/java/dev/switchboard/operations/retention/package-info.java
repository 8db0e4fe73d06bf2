/**
 * Removes rows that have expired. Every node runs the same rules, and they skip locked rows, so the
 * nodes need no lease and wait for no other transaction. The rules are SQL, because Panache cannot
 * delete a limited batch with {@code skip locked}.
 */
package dev.switchboard.operations.retention;
