import org.jspecify.annotations.NullMarked;

/** Peer sampling, the broadcast and search that run over any sampler, and messaging. */
@NullMarked
module io.gossipblocks.sampling {
  requires transitive io.gossipblocks.api;
  requires org.slf4j;

  exports io.gossipblocks.sampling;
}
