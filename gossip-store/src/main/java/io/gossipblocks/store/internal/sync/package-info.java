/** Background work that keeps copies alike and in the right places. */
@NullMarked
package io.gossipblocks.store.internal.sync;

import org.jspecify.annotations.NullMarked;
