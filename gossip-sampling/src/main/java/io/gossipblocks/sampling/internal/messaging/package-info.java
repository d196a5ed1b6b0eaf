@NullMarked
package io.gossipblocks.sampling.internal.messaging;

import org.jspecify.annotations.NullMarked;
