/** The exception with which any layer refuses a request. It knows nothing of HTTP. */
package dev.switchboard.platform.error;
