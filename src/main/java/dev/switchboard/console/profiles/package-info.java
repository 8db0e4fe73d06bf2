/**
 * Lists and edits profiles. A profile's form is generated from its channel's settings record, so a
 * new channel or setting needs no change here.
 */
package dev.switchboard.console.profiles;
