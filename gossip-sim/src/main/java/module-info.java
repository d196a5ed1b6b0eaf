import org.jspecify.annotations.NullMarked;

/** The deterministic simulator, its faults and its fixed topologies. */
@NullMarked
module io.gossipblocks.sim {
  requires transitive io.gossipblocks.api;
  requires transitive io.gossipblocks.runtime;

  exports io.gossipblocks.sim;
}
