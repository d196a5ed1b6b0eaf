/** T-Man's state machine, which the DHT also builds its ring with. No part of the public API. */
@NullMarked
package io.gossipblocks.overlay.internal.tman;

import org.jspecify.annotations.NullMarked;
