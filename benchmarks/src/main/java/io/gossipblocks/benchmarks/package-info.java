/** Runs each side of each row in a JVM of its own, and prints the table. */
@NullMarked
package io.gossipblocks.benchmarks;

import org.jspecify.annotations.NullMarked;
