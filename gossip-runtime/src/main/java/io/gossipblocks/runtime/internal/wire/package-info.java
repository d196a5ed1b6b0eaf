/** Datagrams as bytes: the envelope, and its sealing. */
@NullMarked
package io.gossipblocks.runtime.internal.wire;

import org.jspecify.annotations.NullMarked;
