/** Tests for your own transport: extend {@link io.gossipblocks.testkit.TransportContract}. */
@NullMarked
package io.gossipblocks.testkit;

import org.jspecify.annotations.NullMarked;
