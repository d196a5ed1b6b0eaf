package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.SamplerReports;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Every change to the view: merging, expiry, and dropping peers that are gone. */
final class ViewUpdater {
  private final ProtocolContext context;
  private final NewscastSettings settings;
  private final SamplerHandle handle;
  private final RejoinAddresses rejoin;
  private final long tickNanos;

  // Absent in a quiet cluster, where it then costs neither memory nor time.
  private @Nullable Departures departures;

  ViewUpdater(
      ProtocolContext context,
      NewscastSettings settings,
      SamplerHandle handle,
      RejoinAddresses rejoin) {
    this.context = context;
    this.settings = settings;
    this.handle = handle;
    this.rejoin = rejoin;
    this.tickNanos = context.timing().cycle().toNanos() / View.TICKS_PER_CYCLE;
  }

  long now() {
    return context.nanoTime() / tickNanos;
  }

  /** Starts with these peers. Nothing is known of their age, so each is given a random one. */
  void startWith(List<Peer> peers) {
    View.Builder view = new View.Builder(Math.min(peers.size(), settings.viewSize), now());
    long self = context.self().id();
    int age = 0;
    for (Peer peer : peers) {
      if (!view.isFull() && peer.id() != self && !view.holds(View.printOf(peer.id()))) {
        age += context.random().nextInt(1 + 4 * View.TICKS_PER_CYCLE / settings.viewSize);
        view.add(peer, age, null);
      }
    }
    handle.publish(view.build());
  }

  /** Returns the view, having dropped what has expired. */
  View view(long now) {
    View view = handle.current();
    View fresh = view.noOlderThan(settings.maxAge(), now);
    if (fresh.size() < view.size()) {
      if (fresh.isEmpty()) {
        // After a long pause, these may be all that the node knows of its cluster.
        for (int i = view.size() - 1; i >= 0; i--) {
          rejoin.lose(view.peer(i).address());
        }
      }
      handle.publish(fresh);
    }
    return fresh;
  }

  /** Merges an offer, given what this node sent in the same exchange, and returns the new view. */
  View merge(@Nullable Peer sender, Offer offer, View sent, long now) {
    if (departures != null && departures.isEmpty(now)) {
      departures = null;
    }
    if (offer.entries().hasLaterLives()) {
      offer.entries().peers().forEach(peer -> departures().met(peer, now));
    }
    if (sender != null && sender.incarnation() > 0) {
      departures().met(sender, now);
    }
    long self = context.self().id();
    Peer namesake = offer.entries().find(View.printOf(self));
    if (namesake != null && !namesake.equals(context.self())) {
      SamplerReports.of(context).recordNamesake(namesake);
    }
    View mine = view(now);
    Offer admitted = offer;
    Peer fresh = sender;
    if (departures != null) {
      mine = departures.filter(mine, now, now);
      View entries = departures.filter(offer.entries(), offer.sentAt(), now);
      admitted = new Offer(offer.kind(), entries, offer.sentAt(), offer.story());
      fresh = sender == null || departures.bars(sender, 0, now) ? null : sender;
    }
    View merged =
        Merge.of(mine, admitted, fresh, self, now, settings, context.random().nextBoolean());
    View next = settings.shrink(merged, sent, context.random());
    handle.publish(next);
    return next;
  }

  /** Drops a peer, which any later merge may bring back, and returns whether it was there. */
  boolean drop(Peer peer) {
    View view = handle.current();
    long print = View.printOf(peer.id());
    View rest = view.without(i -> view.print(i) == print && !view.peer(i).supersedes(peer));
    handle.publish(rest);
    return rest.size() < view.size();
  }

  /** Drops a peer until it shows a new sign of life, and keeps its address to try later. */
  void giveUp(Peer peer) {
    departures().silent(peer, now());
    rejoin.lose(peer.address());
    drop(peer);
  }

  /** Drops a peer that has left, and returns whether it was there. */
  boolean dismiss(Peer peer) {
    departures().left(peer, now());
    boolean wasThere = drop(peer);
    if (wasThere && handle.current().isEmpty()) {
      SamplerReports.of(context).recordLastFarewell();
    }
    return wasThere;
  }

  private Departures departures() {
    if (departures == null) {
      departures = new Departures(settings.maxAge());
    }
    return departures;
  }
}
