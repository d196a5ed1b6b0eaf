/**
 * Puts the parts of a node together, joins the ring, and gives the handle. Not for applications:
 * any release may change it.
 */
@NullMarked
package io.gossipblocks.dht.internal;

import org.jspecify.annotations.NullMarked;
