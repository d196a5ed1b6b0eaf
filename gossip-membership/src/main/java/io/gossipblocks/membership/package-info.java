/** The full member list with tags and a leader, and a hash ring over it. */
@NullMarked
package io.gossipblocks.membership;

import org.jspecify.annotations.NullMarked;
