/** The kinds of long links: Symphony's, Chord's fingers and prefix tables. */
@NullMarked
package io.gossipblocks.dht.internal.links;

import org.jspecify.annotations.NullMarked;
