/** Mechanisms that the library's modules share. Not for applications: any release may change it. */
@NullMarked
package io.gossipblocks.api.internal;

import org.jspecify.annotations.NullMarked;
