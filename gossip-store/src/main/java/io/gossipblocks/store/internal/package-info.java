/**
 * Puts the parts of a node's store together, and gives the handle. Not for applications: any
 * release may change it.
 */
@NullMarked
package io.gossipblocks.store.internal;

import org.jspecify.annotations.NullMarked;
