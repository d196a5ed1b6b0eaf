/** Consistent hashing over the member list. */
@NullMarked
package io.gossipblocks.membership.internal.ring;

import org.jspecify.annotations.NullMarked;
