import org.jspecify.annotations.NullMarked;

/** Overlays of any shape, slicing and recommendations. */
@NullMarked
@SuppressWarnings("module") // The module named below is compiled after this one.
module io.gossipblocks.overlay {
  requires transitive io.gossipblocks.api;

  exports io.gossipblocks.overlay;
  exports io.gossipblocks.overlay.internal.tman to
      io.gossipblocks.dht;
}
