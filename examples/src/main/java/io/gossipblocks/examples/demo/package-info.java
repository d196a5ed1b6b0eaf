/** Sixteen real nodes in one process, checked against the truth. */
@NullMarked
package io.gossipblocks.examples.demo;

import org.jspecify.annotations.NullMarked;
