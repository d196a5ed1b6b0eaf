/** Checks this code against release 0.1.0: its API, its wire and its stored data. */
@NullMarked
package io.gossipblocks.compatibility;

import org.jspecify.annotations.NullMarked;
