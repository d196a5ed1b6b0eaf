/** Detecting failures, and keeping the lists alike. */
@NullMarked
package io.gossipblocks.membership.internal.swim;

import org.jspecify.annotations.NullMarked;
