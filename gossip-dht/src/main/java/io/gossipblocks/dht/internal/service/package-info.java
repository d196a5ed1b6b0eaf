/** Questions to the owners of keys. */
@NullMarked
package io.gossipblocks.dht.internal.service;

import org.jspecify.annotations.NullMarked;
