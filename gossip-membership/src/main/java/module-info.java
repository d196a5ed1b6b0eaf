/** The full member list, and a hash ring over it. */
module io.gossipblocks.membership {
  requires transitive io.gossipblocks.api;
  requires static transitive org.jspecify;
  requires org.slf4j;

  exports io.gossipblocks.membership;
}
