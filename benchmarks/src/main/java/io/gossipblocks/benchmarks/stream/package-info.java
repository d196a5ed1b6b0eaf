/** A sustained stream of broadcasts, beside JGroups. */
@NullMarked
package io.gossipblocks.benchmarks.stream;

import org.jspecify.annotations.NullMarked;
