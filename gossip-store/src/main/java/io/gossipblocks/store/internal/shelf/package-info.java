/** This node's copies: the storage, and the index of what it holds. */
@NullMarked
package io.gossipblocks.store.internal.shelf;

import org.jspecify.annotations.NullMarked;
