/** What the member lists report. */
@NullMarked
package io.gossipblocks.examples.members;

import org.jspecify.annotations.NullMarked;
