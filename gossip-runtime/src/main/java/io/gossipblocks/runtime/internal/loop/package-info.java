/** The threads, clocks and name resolution beneath real nodes. */
@NullMarked
package io.gossipblocks.runtime.internal.loop;

import org.jspecify.annotations.NullMarked;
