/** The flags and the driver that all simulated examples share. */
@NullMarked
package io.gossipblocks.examples.experiment;

import org.jspecify.annotations.NullMarked;
