/** Judges the sampling and broadcast examples from outside the nodes. */
@NullMarked
package io.gossipblocks.examples.sampling;

import org.jspecify.annotations.NullMarked;
