@NullMarked
package io.gossipblocks.sampling.internal;

import org.jspecify.annotations.NullMarked;
