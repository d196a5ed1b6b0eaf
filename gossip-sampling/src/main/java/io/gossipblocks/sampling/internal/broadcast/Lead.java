package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Channel.Reply;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Offer;
import java.util.List;

/** A peer's word that it holds some messages of one source, which this node lacked. */
final class Lead {
  /** The way that the word came, which works even if the peer cannot be dialled. */
  final Reply<Rumour> way;

  final boolean isSingly;
  final IdSet ids;
  final long first;
  final long last;
  boolean mayGraft;
  long dueAt;
  int failures;

  Lead(Reply<Rumour> way, Offer offer, List<Range> ids, long dueAt) {
    this.way = way;
    this.isSingly = offer == Offer.SINGLY;
    this.mayGraft = offer == Offer.FRESH;
    this.ids = IdSet.of(ids);
    this.first = this.ids.ranges().get(0).first();
    this.last = this.ids.highest(ids.get(0).source());
    this.dueAt = dueAt;
  }
}
