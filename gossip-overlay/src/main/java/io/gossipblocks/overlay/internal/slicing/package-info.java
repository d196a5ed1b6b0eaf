/** The two ways to find a node's rank, and the handle that makes a slice of it. */
@NullMarked
package io.gossipblocks.overlay.internal.slicing;

import org.jspecify.annotations.NullMarked;
