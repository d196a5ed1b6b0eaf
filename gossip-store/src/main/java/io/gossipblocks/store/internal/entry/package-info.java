/** What is stored: versioned entries, and the spans of the ring that they lie in. */
@NullMarked
package io.gossipblocks.store.internal.entry;

import org.jspecify.annotations.NullMarked;
