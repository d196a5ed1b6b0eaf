/** The part of a node that is the same on sockets and in the simulator. It does no I/O. */
@NullMarked
package io.gossipblocks.runtime.internal.engine;

import org.jspecify.annotations.NullMarked;
