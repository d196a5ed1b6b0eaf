/** One real node with every block, driven through its standard input. */
@NullMarked
package io.gossipblocks.examples.node;

import org.jspecify.annotations.NullMarked;
