/** Gossip over TCP, with or without mutual TLS: {@link io.gossipblocks.netty.TcpTransport}. */
@NullMarked
package io.gossipblocks.netty;

import org.jspecify.annotations.NullMarked;
