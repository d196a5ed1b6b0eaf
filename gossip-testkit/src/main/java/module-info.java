import org.jspecify.annotations.NullMarked;

/** The transport contract as a JUnit class. */
@NullMarked
module io.gossipblocks.testkit {
  requires transitive io.gossipblocks.api;
  requires transitive org.junit.jupiter.api;

  exports io.gossipblocks.testkit;
}
