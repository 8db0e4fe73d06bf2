/**
 * Rotates the key that encrypts stored secrets. It assumes that every node already has both the new
 * key and the old one.
 */
package dev.switchboard.operations.keys;
