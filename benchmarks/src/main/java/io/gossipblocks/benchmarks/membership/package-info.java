/** Joining, idling and broadcasting, beside scalecube-cluster. */
@NullMarked
package io.gossipblocks.benchmarks.membership;

import org.jspecify.annotations.NullMarked;
