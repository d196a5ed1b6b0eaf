package io.gossipblocks.dht.internal.message;

import io.gossipblocks.dht.internal.ring.Holders;
import io.gossipblocks.dht.internal.ring.Member;
import io.gossipblocks.dht.internal.ring.Positions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the nodes of a ring tell each other. */
public sealed interface Message {
  /**
   * Asks who is near one of the sender's positions.
   *
   * @param gone the id of a neighbour that the sender has just found dead
   */
  record Ping(long id, int positions, int index, @Nullable Long gone) implements Message {}

  /** Names the nodes that the sender knows nearest to the position, on either side. */
  record Pong(long id, int positions, List<Member> nearest) implements Message {}

  /** Asks for a sign of life. */
  record Echo(long id) implements Message {}

  /** Answers an echo, a hop, or a probe that brings no news. */
  record Ack(long id) implements Message {}

  /** The sender leaves the ring. */
  record Bye() implements Message {}

  /** One hop of a request, counted in {@code hops}. */
  record Route(long id, int hops, RoutedRequest request) implements Message {}

  /** The owner's answer to a lookup. */
  record Found(long id, int hops, Holders holders) implements Message {}

  /** A message about a two-way link, from a position of the sender to one of the receiver. */
  sealed interface TableMessage extends Message {
    int from();

    int to();
  }

  /** The sender has taken the link that the receiver asked the ring for. */
  record Linked(int from, int to, Positions onward) implements TableMessage {}

  /** Checks a link, and asks for the receiver's links unless they still have this digest. */
  record Probe(int from, int to, long id, int digest) implements TableMessage {}

  /** Answers a probe with the sender's links. */
  record Onward(int from, int to, long id, Positions onward) implements TableMessage {}

  /** The sender has dropped the link, or never had it. */
  record Unlink(int from, int to) implements TableMessage {}
}
