/** Judges and counts what the {@code route} command does. */
@NullMarked
package io.gossipblocks.examples.routing;

import org.jspecify.annotations.NullMarked;
