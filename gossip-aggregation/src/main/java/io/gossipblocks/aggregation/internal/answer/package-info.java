/** The handles, and how each function reads its answer. */
@NullMarked
package io.gossipblocks.aggregation.internal.answer;

import org.jspecify.annotations.NullMarked;
