package io.gossipblocks.overlay;

/**
 * Measures how alike two users' tastes are. It runs on the protocol thread, so it must be quick and
 * pure; if it throws, the message that brought the preferences is dropped.
 */
@FunctionalInterface
public interface Similarity {
  /**
   * Returns from -1 for opposite tastes to 1 for the same. A result beyond that range is clipped to
   * it, and NaN counts as 0.
   *
   * @param mine all of this node's ratings
   * @param theirs as many of another's latest ratings as it has shown
   */
  double between(Preferences mine, Preferences theirs);

  /** Returns the cosine of the two rating vectors, in which an unrated item is 0. */
  static Similarity cosine() {
    return (mine, theirs) -> mine.cosine(theirs, false);
  }

  /**
   * Returns the {@link #cosine} after each user's mean is taken off that user's ratings. A user
   * whose ratings are all equal is similar to nobody.
   */
  static Similarity pearson() {
    return (mine, theirs) -> mine.cosine(theirs, true);
  }

  /** Returns the items that both have rated, as a share of those that either has. */
  static Similarity jaccard() {
    return Preferences::jaccard;
  }
}
