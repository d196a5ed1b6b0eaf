import org.jspecify.annotations.NullMarked;

/** A replicated key-value store over any DHT router. */
@NullMarked
@SuppressWarnings("requires-automatic") // MVStore's jar names its module in the manifest only.
module io.gossipblocks.store {
  requires transitive io.gossipblocks.api;
  requires com.h2database.mvstore;
  requires org.slf4j;

  exports io.gossipblocks.store;
}
