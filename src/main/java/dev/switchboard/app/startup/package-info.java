/**
 * Checks the settings, the ports and the database before Quarkus starts, so that a mistake ends in
 * one sentence instead of a stack trace. It also decides how secrets are read. Nothing here can use
 * CDI or Quarkus's log.
 */
package dev.switchboard.app.startup;
