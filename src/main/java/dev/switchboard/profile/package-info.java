/**
 * Stores profiles. A profile is one account with a provider, and its channel defines its settings
 * as a record. Secrets are stored encrypted and are never shown. Every save gives the profile a new
 * version, by which a node can tell that its cached copy is stale.
 */
package dev.switchboard.profile;
