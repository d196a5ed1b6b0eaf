/** Samplers of the nodes that give the same name. */
@NullMarked
package io.gossipblocks.sampling.internal.group;

import org.jspecify.annotations.NullMarked;
