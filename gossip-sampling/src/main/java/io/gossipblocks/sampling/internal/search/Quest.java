package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Promise;
import io.gossipblocks.sampling.Searcher.Hit;
import io.gossipblocks.sampling.internal.search.SearchMessage.Query;
import java.util.Optional;

/** One of this node's own searches, and its future. */
final class Quest {
  private record Found(Peer peer, int hops) implements Hit {}

  final byte[] query;

  private final SearchChannel channel;
  private final Promise<Optional<Hit>> promise;
  private boolean isCutShort;

  Quest(SearchChannel channel, byte[] query, Promise<Optional<Hit>> promise) {
    this.channel = channel;
    this.query = query;
    this.promise = promise;
  }

  boolean isDone() {
    return promise.isDone();
  }

  /** Sends the query. One that the channel refuses leaves nodes unasked that were within reach. */
  void send(Peer to, Query message) {
    isCutShort |= !channel.send(to, message);
  }

  void found(Peer peer, int hops) {
    if (!isDone()) {
      channel.count("found");
      promise.complete(Optional.of(new Found(peer, hops)));
    }
  }

  void notFound() {
    if (isCutShort) {
      refuse("the send queue was full, so the search did not reach as far as it should");
    } else if (!isDone()) {
      channel.count("not-found");
      promise.complete(Optional.empty());
    }
  }

  void refuse(String why) {
    promise.fail(new GossipException(Reason.OVERLOADED, channel.settings.name + ": " + why));
  }
}
