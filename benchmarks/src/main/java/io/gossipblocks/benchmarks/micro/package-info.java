/** Microbenchmarks. Those that need a package's own classes lie in that package. */
@NullMarked
package io.gossipblocks.benchmarks.micro;

import org.jspecify.annotations.NullMarked;
