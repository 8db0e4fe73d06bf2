/**
 * Publishes metrics of requests and backlogs, and keeps the text of exceptions out of the log. No
 * label or log line may hold a customer's address or message.
 */
package dev.switchboard.operations.monitoring;
