package io.gossipblocks.overlay.internal.slicing;

import io.gossipblocks.api.Peer;
import java.util.List;

/** What swapping nodes tell each other. A number is a rank, in units of 2^-31. */
sealed interface Message {
  /** A node's value and number, as they were so many sixteenths of a cycle ago. */
  record Sighting(Peer peer, double value, int number, int age) {}

  /** The sender's value and number, and those of others that it has heard of lately. */
  record News(boolean wantsAnswer, long draw, double value, int number, List<Sighting> others)
      implements Message {}

  /** Offers the sender's number, which it gives to nobody else until it has the outcome. */
  record Proposal(long id, long draw, double value, int number) implements Message {}

  /** The proposer's number from now on: the responder's, or its own if there was no swap. */
  record Outcome(long id, int number) implements Message {}
}
