/** Maps the core's settings to a typed interface. They are read once, when the node starts. */
package dev.switchboard.platform.config;
