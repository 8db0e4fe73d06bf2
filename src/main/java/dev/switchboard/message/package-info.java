/**
 * The vocabulary that all other packages share: a message's content, the identifiers of the person
 * or group at the other end (the peer), and the ids and hashes that are stored. These are plain
 * values that depend on no framework. Many are serialized into events and rows, so their member
 * names are part of the public interface.
 */
package dev.switchboard.message;
