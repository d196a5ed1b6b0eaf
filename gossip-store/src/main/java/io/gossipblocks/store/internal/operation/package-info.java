/** Reads and writes: the caller's quorum rounds, and the holder's answers. */
@NullMarked
package io.gossipblocks.store.internal.operation;

import org.jspecify.annotations.NullMarked;
