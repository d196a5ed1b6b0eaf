import org.jspecify.annotations.NullMarked;

/** A TCP transport with mutual TLS. */
@NullMarked
module io.gossipblocks.netty {
  requires transitive io.gossipblocks.api;
  requires io.netty.buffer;
  requires io.netty.codec;
  requires io.netty.common;
  requires io.netty.handler;
  requires io.netty.transport;
  requires org.slf4j;

  exports io.gossipblocks.netty;
}
