/**
 * Encrypts the secrets that are stored in the database, with keys derived from the configured
 * secret key. All nodes must have that key. During a rotation they also have a second key, which
 * only decrypts and verifies.
 */
package dev.switchboard.platform.secrets;
