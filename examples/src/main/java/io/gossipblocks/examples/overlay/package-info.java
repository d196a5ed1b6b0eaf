/** The exact answers and the pictures that the overlay examples are judged by. */
@NullMarked
package io.gossipblocks.examples.overlay;

import org.jspecify.annotations.NullMarked;
