package dev.switchboard.profile;

import dev.switchboard.message.Stubref;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a profile that the routing table reads.
 *
 * @param commandMention is the name after {@code @} that addresses a command to this profile, or
 *     null if the channel's commands name nobody
 * @param keepsFirstStub is true if a stub reached by address or by default gets the stubsession
 * @param stubAddresses is true if a recipient's address may name a stub, and null on a channel
 *     without such addresses
 */
public record RoutingOptions(
    boolean commands,
    boolean chatRouting,
    @Nullable String commandMention,
    @Nullable Stubref defaultStubref,
    boolean keepsFirstStub,
    @Nullable Boolean stubAddresses) {}
