/** Puts and gets, beside embedded Hazelcast. */
@NullMarked
package io.gossipblocks.benchmarks.storage;

import org.jspecify.annotations.NullMarked;
