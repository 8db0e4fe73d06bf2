/** Limits how fast each profile sends, across all nodes, and pauses a profile that is failing. */
package dev.switchboard.outbound.rate;
