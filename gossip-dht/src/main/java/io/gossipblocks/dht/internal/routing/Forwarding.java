package io.gossipblocks.dht.internal.routing;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.dht.internal.message.Calls;
import io.gossipblocks.dht.internal.message.Message;
import io.gossipblocks.dht.internal.message.Message.Ack;
import io.gossipblocks.dht.internal.message.Message.Found;
import io.gossipblocks.dht.internal.message.Message.Route;
import io.gossipblocks.dht.internal.message.RoutedRequest;
import io.gossipblocks.dht.internal.message.RoutedRequest.Purpose;
import io.gossipblocks.dht.internal.neighbours.Stabilisation;
import io.gossipblocks.dht.internal.neighbours.Suspects;
import io.gossipblocks.dht.internal.ring.Holders;
import io.gossipblocks.dht.internal.ring.Ring;
import io.gossipblocks.dht.internal.ring.VirtualNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Carries requests towards their keys: greedily, and from the short links straight to the owner.
 * Each hop is acknowledged, and a silent one is routed around. A lookup that nobody can answer yet,
 * as while its owner is suspected, waits for the ring to change.
 */
public final class Forwarding {
  private static final int MAX_HOPS = 128;
  private static final int HOP_ATTEMPTS = 2;
  private static final int MAX_IN_FLIGHT = 16_384;
  private static final int MAX_WAITING = 4096;
  private static final int MAX_SEEN = 4096;

  // A hop that is only slow is routed around too, and so doubles the request. These bound that.
  private static final int MAX_DETOURS = 2;
  private static final int MAX_VISITS = 2;

  /** Detours are paid for by hops that were answered, so they cannot feed an overload. */
  private static final int DETOUR_COST = 5;

  private static final int MAX_CREDIT = 32 * DETOUR_COST;

  private record Visit(RoutedRequest request, int hops, int detours) {}

  private record Seen(int hops, int times) {}

  private record Ticket(Peer origin, long id) {}

  private final ProtocolContext context;
  private final Calls calls;
  private final Suspects suspects;
  private final Stabilisation stabilisation;
  private final List<LongLinks> tables;
  private final BoundedCache<RoutedRequest, Seen> seen;
  private final BoundedCache<Ticket, Visit> waiting;

  private int inFlight;
  private int credit = MAX_CREDIT;

  public Forwarding(
      ProtocolContext context,
      Calls calls,
      Suspects suspects,
      Stabilisation stabilisation,
      List<LongLinks> tables) {
    this.context = context;
    this.calls = calls;
    this.suspects = suspects;
    this.stabilisation = stabilisation;
    this.tables = tables;
    this.seen = new BoundedCache<>(MAX_SEEN, suspects.patience());
    this.waiting = new BoundedCache<>(MAX_WAITING, suspects.patience().multipliedBy(2));
  }

  /** Sends this node's own request, first to a node that is thought to be near its key, if any. */
  public void start(RoutedRequest request, @Nullable Peer via) {
    Visit visit = new Visit(request, 0, 0);
    if (via == null || via.id() == context.self().id() || suspects.contains(via)) {
      route(visit);
    } else {
      hop(via, visit);
    }
  }

  public void onRoute(Peer from, Route route) {
    calls.send(from, new Ack(route.id()));
    long now = context.nanoTime();
    Seen before = seen.get(route.request(), now);
    if (before != null && before.hops() == route.hops()) {
      return; // The acknowledgement was lost.
    }
    int times = before == null ? 1 : before.times() + 1;
    seen.put(route.request(), new Seen(route.hops(), times), now);
    if (times <= MAX_VISITS) {
      route(new Visit(route.request(), route.hops(), 0));
    } else {
      context.counter("dht.errands-dropped").increment();
    }
  }

  public void onCycle() {
    earn(2 * DETOUR_COST);
    seen.expire(context.nanoTime());
    waiting.expire(context.nanoTime());
  }

  /** Tries the waiting lookups again. Those that still must wait keep their place and their age. */
  public void resume() {
    long now = context.nanoTime();
    if (waiting.size(now) == 0) {
      return;
    }
    LinkedHashMap<Ticket, Visit> due = new LinkedHashMap<>();
    waiting.forEach(now, due::put);
    due.forEach(
        (ticket, visit) -> {
          if (find(visit)) {
            waiting.remove(ticket);
          }
        });
  }

  private void route(Visit visit) {
    RoutedRequest request = visit.request();
    switch (request.purpose()) {
      case FIND -> {
        if (!find(visit)) {
          waiting.put(new Ticket(request.origin().peer(), request.id()), visit, context.nanoTime());
        }
      }
      case MEET -> meet(visit);
      case LINK -> link(visit);
    }
  }

  /** Returns false if the lookup must wait. */
  private boolean find(Visit visit) {
    RoutedRequest request = visit.request();
    Ring ring = stabilisation.ring();
    Holders holders = ring.holders(request.key());
    if (holders == null) {
      return !ring.mayOwn(request.key()) && forward(visit);
    }
    if (isSelf(holders.owner().peer())) {
      return answer(visit, holders);
    }
    for (VirtualNode holder : holders.nodes()) {
      if (isSelf(holder.peer())) {
        return false; // This node inherits the key, but only from the dead.
      }
      if (!suspects.contains(holder.peer())) {
        hop(holder.peer(), visit);
        return true;
      }
    }
    return false;
  }

  /** The origin takes too few nodes as a cue to go on from the last, unless that is no use. */
  private boolean answer(Visit visit, Holders holders) {
    RoutedRequest request = visit.request();
    if (!holders.suffice(request.count())
        && (holders.nodes().size() == 1
            || !stabilisation.ring().at(holders.owner().index()).settled())) {
      return false;
    }
    Found found = new Found(request.id(), visit.hops(), holders.first(request.count()));
    calls.send(request.origin().peer(), found);
    return true;
  }

  private void meet(Visit visit) {
    Ring ring = stabilisation.ring();
    if (ring.members().isEmpty() && !ring.isSettled()) {
      return; // No ring to meet: in a cold start, T-Man builds one.
    }
    if (ring.holders(visit.request().key()) != null || !forward(visit)) {
      stabilisation.introduce(List.of(visit.request().origin().member()));
    }
  }

  private void link(Visit visit) {
    RoutedRequest request = visit.request();
    LongLinks table = tableNearest(request.key());
    boolean foreign = !isSelf(request.origin().peer());
    if (foreign && table.accept(request, false)) {
      return;
    }
    if (!forward(visit) && foreign && !stabilisation.ring().members().isEmpty()) {
      table.accept(request, true);
    }
  }

  /** Returns false if no link is nearer to the key. */
  private boolean forward(Visit visit) {
    RoutedRequest request = visit.request();
    Peer next = next(request, null);
    if (next == null) {
      return false;
    }
    // An earlier attempt may have vanished in a node that acknowledged it, so vary the route.
    Peer detour =
        request.attempt() > 0 && context.random().nextBoolean() ? next(request, next) : null;
    hop(detour == null ? next : detour, visit);
    return true;
  }

  private @Nullable Peer next(RoutedRequest request, @Nullable Peer avoided) {

    boolean find = request.purpose() == Purpose.FIND;
    long origin = request.origin().peer().id();
    return GreedyRouting.next(
        stabilisation.ring(),
        tableNearest(request.key()),
        request.key(),
        request.purpose() != Purpose.LINK,
        peer -> (find || peer.id() != origin) && !peer.equals(avoided) && !suspects.contains(peer));
  }

  private LongLinks tableNearest(long key) {
    return tables.get(GreedyRouting.nearest(stabilisation.ring().self(), key, tables.get(0)));
  }

  private void hop(Peer to, Visit visit) {
    if (visit.request().purpose() == Purpose.LINK) {
      context.counter("dht.link-hops").increment();
    }
    Runnable onSilence =
        () -> {
          inFlight--;
          context.counter("dht.hops-silent").increment();
          suspects.suspect(to);
          // With too many suspects to add this one, a detour would choose it again.
          if (credit >= DETOUR_COST && suspects.contains(to)) {
            credit -= DETOUR_COST;
            route(new Visit(visit.request(), visit.hops(), visit.detours() + 1));
          } else {
            context.counter("dht.errands-dropped").increment();
          }
        };
    Runnable onAck =
        () -> {
          inFlight--;
          earn(1);
        };
    LongFunction<Message> route = id -> new Route(id, visit.hops() + 1, visit.request());
    if (visit.hops() < MAX_HOPS
        && visit.detours() <= MAX_DETOURS
        && inFlight < MAX_IN_FLIGHT
        && calls.channel.hasRoom(to)
        && calls.ask(to, HOP_ATTEMPTS, route, onAck, onSilence)) {
      inFlight++;
    } else {
      context.counter("dht.errands-dropped").increment();
    }
  }

  private void earn(int amount) {
    credit = Math.min(MAX_CREDIT, credit + amount);
  }

  private boolean isSelf(Peer peer) {
    return peer.id() == context.self().id();
  }
}
