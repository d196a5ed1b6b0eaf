/**
 * A replicated key-value store over any {@link io.gossipblocks.api.DhtRouter}. Install {@link
 * io.gossipblocks.store.ReplicatedStore} on every node, and use the {@link
 * io.gossipblocks.store.KeyValueStore} that it gives.
 */
@NullMarked
package io.gossipblocks.store;

import org.jspecify.annotations.NullMarked;
