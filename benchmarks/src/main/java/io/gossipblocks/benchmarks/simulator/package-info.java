/** The simulator's speed and memory. */
@NullMarked
package io.gossipblocks.benchmarks.simulator;

import org.jspecify.annotations.NullMarked;
