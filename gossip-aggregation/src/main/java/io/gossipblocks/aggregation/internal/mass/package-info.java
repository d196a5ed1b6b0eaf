/**
 * What nodes exchange, all immutable: a layout, which merges idempotently, and the numbers that it
 * describes, which are averaged.
 */
@NullMarked
package io.gossipblocks.aggregation.internal.mass;

import org.jspecify.annotations.NullMarked;
