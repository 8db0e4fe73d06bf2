/**
 * The conventions that every API resource shares: request bodies, validation, parameters, pages,
 * idempotency keys and problem documents. A resource declares a record with constraints, and this
 * package reports the first violation under the field's JSON name.
 */
package dev.switchboard.platform.api;
