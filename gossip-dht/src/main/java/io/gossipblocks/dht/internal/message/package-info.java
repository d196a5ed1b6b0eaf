/** The ring's messages, their layout and their channel. */
@NullMarked
package io.gossipblocks.dht.internal.message;

import org.jspecify.annotations.NullMarked;
