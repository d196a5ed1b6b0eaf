/** The ring, its long links and its lookups. Not for applications: any release may change it. */
@NullMarked
package io.gossipblocks.dht.internal;

import org.jspecify.annotations.NullMarked;
