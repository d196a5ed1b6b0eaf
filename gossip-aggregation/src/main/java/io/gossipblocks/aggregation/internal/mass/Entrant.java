package io.gossipblocks.aggregation.internal.mass;

/** Says what a node puts into a tally when it first hears of a query. */
public interface Entrant {
  /** More nodes than one ever stands for. */
  int MAX_WEIGHT = 1 << 24;

  /** A column that knows of this node, and the node's terms in it; none stand for zeros. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
  record Entry(Column column, double[] terms) {
    static final double[] NOTHING = {};
  }

  Entry enter(Column column);

  /** Returns for how many nodes this one's tally counts in the total. */
  int weight();
}
