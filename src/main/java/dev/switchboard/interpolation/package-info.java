/**
 * Fills Handlebars templates, {@code ~~path} references and emoji tags from JSON data. Templates
 * and data are both untrusted: a template cannot reach Java objects or files, its size and work are
 * limited, and data is never read as a template. The entry point is {@code Interpolator}.
 */
package dev.switchboard.interpolation;
