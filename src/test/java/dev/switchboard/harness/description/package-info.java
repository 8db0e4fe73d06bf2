/**
 * Compares what a node really does with its OpenAPI and AsyncAPI descriptions. The served schemas
 * allow unknown fields, but here an unknown field is a mismatch, so that no field stays
 * undocumented.
 */
package dev.switchboard.harness.description;
