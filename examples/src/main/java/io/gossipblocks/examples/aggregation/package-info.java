/** The choices of the aggregate and pagerank commands, and the exact answers that judge them. */
@NullMarked
package io.gossipblocks.examples.aggregation;

import org.jspecify.annotations.NullMarked;
