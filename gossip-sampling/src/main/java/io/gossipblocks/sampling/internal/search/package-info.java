@NullMarked
package io.gossipblocks.sampling.internal.search;

import org.jspecify.annotations.NullMarked;
