/** The protocol: epochs, and exchanges with the retried delta. */
@NullMarked
package io.gossipblocks.aggregation.internal.epoch;

import org.jspecify.annotations.NullMarked;
