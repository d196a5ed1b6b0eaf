/** Routing to the owners of keys: one ring, with Symphony's, Chord's or a prefix table's links. */
@NullMarked
package io.gossipblocks.dht;

import org.jspecify.annotations.NullMarked;
