/** Aggregates on real nodes. */
@NullMarked
package io.gossipblocks.benchmarks.aggregation;

import org.jspecify.annotations.NullMarked;
