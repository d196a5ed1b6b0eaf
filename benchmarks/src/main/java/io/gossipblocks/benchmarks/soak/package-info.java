/** Real nodes under load for a long time. */
@NullMarked
package io.gossipblocks.benchmarks.soak;

import org.jspecify.annotations.NullMarked;
