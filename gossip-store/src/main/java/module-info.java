import org.jspecify.annotations.NullMarked;

/** A replicated key-value store over any DHT router. */
@NullMarked
module io.gossipblocks.store {
  requires transitive io.gossipblocks.api;
  requires org.slf4j;
  requires org.xerial.sqlitejdbc;

  exports io.gossipblocks.store;
}
