/** What this node must hold and with whom, on which both operations and synchronisation build. */
@NullMarked
package io.gossipblocks.store.internal.local;

import org.jspecify.annotations.NullMarked;
