package dev.switchboard.profile;

import dev.switchboard.message.Stubref;
import org.jspecify.annotations.Nullable;

/**
 * What a profile asks of the routing table.
 *
 * @param botName the name after {@code @} that marks a command as ours; null if commands carry none
 * @param keepsFirstStub whether a stub reached by address or by default gets the stubsession
 * @param stubAddresses whether an address may name a stub; null on a channel without addresses
 */
public record RoutingOptions(
    boolean commands,
    boolean chatRouting,
    @Nullable String botName,
    @Nullable Stubref defaultStubref,
    boolean keepsFirstStub,
    @Nullable Boolean stubAddresses) {}
