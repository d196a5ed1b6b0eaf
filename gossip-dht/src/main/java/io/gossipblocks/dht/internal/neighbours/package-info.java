/** Keeping the short links right, and telling the dead from the unlucky. */
@NullMarked
package io.gossipblocks.dht.internal.neighbours;

import org.jspecify.annotations.NullMarked;
