/**
 * What a provider's webhook resource calls. The resource is a JAX-RS class under {@code
 * /webhooks/<channel>/{profile}} whose methods return a {@code CompletionStage}, so they run on the
 * event loop. They declare no body parameter, because a signature covers the bytes as received and
 * because Quarkus would buffer a body without a budget. They declare no {@code @Consumes} or
 * {@code @Produces} either, because providers send any Content-Type and Accept header.
 */
package dev.switchboard.channel.webhook;
