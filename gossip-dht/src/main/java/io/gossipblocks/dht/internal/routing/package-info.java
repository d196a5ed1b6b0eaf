/** Carrying lookups to their keys, over short links and long ones of any kind. */
@NullMarked
package io.gossipblocks.dht.internal.routing;

import org.jspecify.annotations.NullMarked;
