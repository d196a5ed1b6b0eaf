/** Real nodes: {@link io.gossipblocks.runtime.GossipNode}, its transports, keys and metrics. */
@NullMarked
package io.gossipblocks.runtime;

import org.jspecify.annotations.NullMarked;
