/**
 * Questions about the whole cluster: {@link Aggregation} for functions of the nodes' values, {@link
 * PageRank} and {@link PowerIteration} for the graph of their links.
 */
@NullMarked
package io.gossipblocks.aggregation;

import org.jspecify.annotations.NullMarked;
