/** How a node that comes to hold a span gets its keys, and knows that it has them all. */
@NullMarked
package io.gossipblocks.store.internal.history;

import org.jspecify.annotations.NullMarked;
