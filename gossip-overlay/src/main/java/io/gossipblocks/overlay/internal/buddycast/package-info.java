/** BuddyCast's lists, messages and rounds, and the predictions made from its buddies. */
@NullMarked
package io.gossipblocks.overlay.internal.buddycast;

import org.jspecify.annotations.NullMarked;
