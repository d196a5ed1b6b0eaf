/** What a node knows of the members. */
@NullMarked
package io.gossipblocks.membership.internal.list;

import org.jspecify.annotations.NullMarked;
