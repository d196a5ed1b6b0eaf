import org.jspecify.annotations.NullMarked;

/** Cluster-wide averages, counts, quantiles and eigenvectors. */
@NullMarked
module io.gossipblocks.aggregation {
  requires transitive io.gossipblocks.api;

  exports io.gossipblocks.aggregation;
}
