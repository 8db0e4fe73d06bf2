/**
 * What every console request and response goes through: security headers, the checks against forged
 * forms, size limits, redirects and error pages. A page is a JAX-RS resource below {@code /console}
 * that returns a Qute template, and it gets all this without doing anything.
 */
package dev.switchboard.console.web;
