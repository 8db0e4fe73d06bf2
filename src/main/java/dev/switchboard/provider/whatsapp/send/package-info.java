/**
 * Turns the {@code meta_whatsapp} platform of a notification into Cloud API messages, and sends
 * them. Meta's answer means only that it has accepted a message. Whether it was sent, or why it
 * failed, arrives later at the webhook as a status.
 */
package dev.switchboard.provider.whatsapp.send;
