/**
 * The contracts and values of Gossip Blocks.
 *
 * <p>Applications hold handles such as {@link io.gossipblocks.api.PeerSampler}, {@link
 * io.gossipblocks.api.Aggregator} and {@link io.gossipblocks.api.DhtRouter}. They extend the
 * library with a {@link io.gossipblocks.api.Transport}, a {@link io.gossipblocks.api.Codec} or a
 * {@link io.gossipblocks.api.Protocol} of their own.
 *
 * <p>In every module, an interface that says "only the library implements it" may gain methods in
 * any release. All others grow by default methods only.
 */
@NullMarked
package io.gossipblocks.api;

import org.jspecify.annotations.NullMarked;
