package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import org.jspecify.annotations.Nullable;

/**
 * Where a message goes.
 *
 * @param peer the one who may take it, if known
 * @param isAnswer whether it goes to the sender of the datagram that caused it
 */
record Destination(Address address, @Nullable Peer peer, boolean isAnswer) {}
