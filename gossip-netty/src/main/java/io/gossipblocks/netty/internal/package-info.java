/** How the TCP transport works. Not for use outside this module. */
@NullMarked
package io.gossipblocks.netty.internal;

import org.jspecify.annotations.NullMarked;
