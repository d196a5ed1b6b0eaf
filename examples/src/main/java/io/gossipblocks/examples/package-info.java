/** The example commands: each a short class to read and copy. */
@NullMarked
package io.gossipblocks.examples;

import org.jspecify.annotations.NullMarked;
