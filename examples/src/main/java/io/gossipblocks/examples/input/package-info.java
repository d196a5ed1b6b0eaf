/** The one way in which the examples read users' files. */
@NullMarked
package io.gossipblocks.examples.input;

import org.jspecify.annotations.NullMarked;
