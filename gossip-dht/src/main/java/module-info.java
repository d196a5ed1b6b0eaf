/** Routing to the owners of keys. */
module io.gossipblocks.dht {
  requires transitive io.gossipblocks.api;
  requires static transitive org.jspecify;
  requires io.gossipblocks.overlay;
  requires org.slf4j;

  exports io.gossipblocks.dht;
}
