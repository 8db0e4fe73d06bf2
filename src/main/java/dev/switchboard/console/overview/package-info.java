/** The start page, which shows traffic and whatever needs a person's attention. */
package dev.switchboard.console.overview;
