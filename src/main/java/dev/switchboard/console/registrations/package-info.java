/** Lists and edits registrations, and tests which of them an event's path would match. */
package dev.switchboard.console.registrations;
