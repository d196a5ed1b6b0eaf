@NullMarked
package io.gossipblocks.sampling.internal.broadcast;

import org.jspecify.annotations.NullMarked;
