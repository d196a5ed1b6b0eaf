package io.gossipblocks.overlay;

/** An item that a user's buddies have rated. Immutable. Only the library implements it. */
public interface Recommendation {
  /** Returns the item. */
  String item();

  /** Returns the predicted rating. */
  double rating();

  /** Returns how many buddies have rated it. A prediction from one or two is weak. */
  int raters();
}
