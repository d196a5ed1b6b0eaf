package io.gossipblocks.api.internal;

import io.gossipblocks.api.Peer;

/** A question that has arrived, and the means to end it. Only the first of these methods counts. */
public interface Call {
  Peer from();

  void answer(byte[] payload);

  /** Tells the asker that the question failed. */
  void fail(String why);

  /** Tells the asker that the question was not run, for want of room. */
  void refuse(String why);

  /** Forgets the question without a word, so that its repeat is taken as new. */
  void ignore();
}
