/**
 * Programs as a user of 0.1.0 wrote them. They are compiled against that release, so they can use
 * nothing newer, and the same class files then run on it and on this code.
 */
@NullMarked
package io.gossipblocks.compatibility.program;

import org.jspecify.annotations.NullMarked;
