/** The store's protocol. Not for applications: any release may change it. */
@NullMarked
package io.gossipblocks.store.internal;

import org.jspecify.annotations.NullMarked;
