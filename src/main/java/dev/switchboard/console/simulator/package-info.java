/**
 * Lets a person play the customer and the stub of a conversation. Its messages go through the real
 * intake and queue, so it works only with sandbox profiles, which never call their provider.
 */
package dev.switchboard.console.simulator;
