/** How a node gives up a span: when others have come to hold it, and when it leaves. */
@NullMarked
package io.gossipblocks.store.internal.handover;

import org.jspecify.annotations.NullMarked;
