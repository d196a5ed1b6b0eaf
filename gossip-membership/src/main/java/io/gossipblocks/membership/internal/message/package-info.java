/** The member list's messages. */
@NullMarked
package io.gossipblocks.membership.internal.message;

import org.jspecify.annotations.NullMarked;
