/** What a node knows of the ring, as immutable values. */
@NullMarked
package io.gossipblocks.dht.internal.ring;

import org.jspecify.annotations.NullMarked;
