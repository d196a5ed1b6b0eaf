/**
 * A deterministic {@link io.gossipblocks.sim.Simulator} that runs the classes that real nodes run.
 */
@NullMarked
package io.gossipblocks.sim;

import org.jspecify.annotations.NullMarked;
