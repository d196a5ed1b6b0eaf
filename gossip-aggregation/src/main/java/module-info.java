import org.jspecify.annotations.NullMarked;

/** Cluster-wide averages, counts, quantiles and eigenvectors. */
@NullMarked
module io.gossipblocks.aggregation {
  requires transitive io.gossipblocks.api;
  requires static transitive org.jspecify;

  exports io.gossipblocks.aggregation;
}
