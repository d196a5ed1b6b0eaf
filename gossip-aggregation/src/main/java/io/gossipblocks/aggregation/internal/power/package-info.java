/** Power iteration and PageRank. */
@NullMarked
package io.gossipblocks.aggregation.internal.power;

import org.jspecify.annotations.NullMarked;
