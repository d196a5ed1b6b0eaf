/**
 * Peer sampling, and the broadcast and search that run over any sampler. Start with {@link
 * io.gossipblocks.sampling.Newscast}.
 */
@NullMarked
package io.gossipblocks.sampling;

import org.jspecify.annotations.NullMarked;
