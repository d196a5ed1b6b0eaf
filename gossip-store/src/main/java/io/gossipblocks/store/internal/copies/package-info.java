/** This node's copies: the storage, and the index of what it holds. */
@NullMarked
package io.gossipblocks.store.internal.copies;

import org.jspecify.annotations.NullMarked;
