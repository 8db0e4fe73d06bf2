/**
 * Threads for background work that {@code @Scheduled} cannot do, because it needs intervals under a
 * second or threads that nothing else can occupy. Any task may be interrupted at shutdown, so a
 * task must leave its state in the database.
 */
package dev.switchboard.platform.concurrent;
