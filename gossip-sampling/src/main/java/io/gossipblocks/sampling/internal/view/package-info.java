@NullMarked
package io.gossipblocks.sampling.internal.view;

import org.jspecify.annotations.NullMarked;
