/** A protocol of one's own: how many distinct items has the cluster seen? */
@NullMarked
package io.gossipblocks.examples.distinct;

import org.jspecify.annotations.NullMarked;
