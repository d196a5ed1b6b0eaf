import org.jspecify.annotations.NullMarked;

/** Overlays of any shape, slicing and recommendations. */
@NullMarked
module io.gossipblocks.overlay {
  requires transitive io.gossipblocks.api;

  exports io.gossipblocks.overlay;
}
