/** The data directory: the only part of the store that touches files or locks. */
@NullMarked
package io.gossipblocks.store.internal.disk;

import org.jspecify.annotations.NullMarked;
