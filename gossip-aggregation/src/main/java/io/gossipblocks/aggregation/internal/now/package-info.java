/** Fresh answers, gathered by a wave through the cluster and its echo. */
@NullMarked
package io.gossipblocks.aggregation.internal.now;

import org.jspecify.annotations.NullMarked;
