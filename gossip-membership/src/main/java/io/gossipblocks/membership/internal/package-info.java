/** The member list's handle. */
@NullMarked
package io.gossipblocks.membership.internal;

import org.jspecify.annotations.NullMarked;
