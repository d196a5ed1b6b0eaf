package io.gossipblocks.aggregation.internal.mass;

/** What a query gathers. The ordinal is the code on the wire, so new kinds go last. */
public enum Kind {
  /** The mean of x to the power of the parameter. */
  POWER,
  /** The mean of ln x. */
  LOGARITHM,
  /** The mean of x, weighted by the second value. */
  WEIGHTED,
  /** The means of (x − c) to each power up to the parameter, about a common centre c. */
  MOMENTS,
  /** The mean of e^(2(x − c)), about a common centre c: a norm of numbers given as logarithms. */
  LOG_NORM,
  /** One indicator for each bucket between the parameters. */
  HISTOGRAM,
  /** A weight and a sum for each label; of the second value, if one is named. */
  GROUPS,
  /** As many of the highest values as the parameter says, and their nodes. */
  HIGHEST,
  /** As many of the lowest values as the parameter says, and their nodes. */
  LOWEST,
  /** The node with the smallest id. */
  LEADER,
  /** The distribution, sharpest at the rank that is the parameter. */
  QUANTILE,
  /** The distribution, equally sharp everywhere. */
  RANKS,
  /** The means of the terms of an application's function; the parameter says how many. */
  OWN_MEANS,
  /** The maxima of the terms of an application's function; the parameter says how many. */
  OWN_MAXIMA,
  /** The mean of each element of a vector; the parameter is its length. */
  VECTOR;

  /** Returns whether the result is made of sums, from which an input can be taken out again. */
  public boolean isLinear() {
    return switch (this) {
      case HIGHEST, LOWEST, LEADER, QUANTILE, RANKS, OWN_MAXIMA -> false;
      default -> true;
    };
  }

  /** Returns whether it gathers the distribution, which each pass makes sharper. */
  public boolean isDistribution() {
    return this == QUANTILE || this == RANKS;
  }
}
