/** Learning a model from rows that never leave their nodes. */
@NullMarked
package io.gossipblocks.examples.learn;

import org.jspecify.annotations.NullMarked;
