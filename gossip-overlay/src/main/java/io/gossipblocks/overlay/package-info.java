/**
 * Blocks that give a cluster structure. {@link io.gossipblocks.overlay.TMan} links each node to the
 * neighbours that a ranking prefers.
 */
@NullMarked
package io.gossipblocks.overlay;

import org.jspecify.annotations.NullMarked;
