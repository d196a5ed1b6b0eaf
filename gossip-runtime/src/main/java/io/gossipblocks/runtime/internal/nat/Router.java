package io.gossipblocks.runtime.internal.nat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.nat.NatMessage.Cargo;
import io.gossipblocks.runtime.internal.nat.NatMessage.Forward;
import io.gossipblocks.runtime.internal.nat.NatMessage.Life;
import io.gossipblocks.runtime.internal.nat.NatMessage.Outcome;
import io.gossipblocks.runtime.internal.nat.NatMessage.Receipt;
import io.gossipblocks.runtime.internal.wire.Envelope;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the way for each datagram that is addressed to a peer. A way that has just worked is used
 * without more ado. Any other starts an {@link Attempt}, which keeps the datagrams until some way
 * has proved itself.
 *
 * <p>An address does not tell whether it can be dialled, so a stranger is tried directly. Where
 * many strangers have turned out undialable, a copy goes through a relay at once. Where few have,
 * it goes only after a timeout, so that one laptop does not double a data centre's traffic.
 */
final class Router {
  /** A mapping may change at any time, and an address that can be dialled hardly does. */
  private static final int SURE_MAPPED_BEATS = 1;

  private static final int SURE_DIALABLE_BEATS = 4;
  private static final int SURE_RELAY_BEATS = 2;

  /** A direct way is given up after so many attempts, since the first may have met loss. */
  private static final int SILENCES = 2;

  /** How many relays of a peer's order may have it, with stand-ins for dead ones. */
  private static final int CANDIDATES = 2 * Registration.RELAYS;

  private static final double MANY = 0.1;
  private static final int MEMORY = 16;
  private static final int MAX_HELD_BYTES = 4 << 20;

  final NatHost host;
  final RelayList list;
  private final Beats beats;
  private final Demand demand;
  private final NatChannel channel;
  private final Routes routes;
  private final HolePunching punching;
  private final Counter directBytes;
  private final Counter relayedBytes;

  /** A moving average of how many strangers were undialable. */
  private double undialableShare = 0.5;

  private long heldBytes;

  Router(
      NatHost host,
      Beats beats,
      Demand demand,
      NatChannel channel,
      Routes routes,
      RelayList list,
      HolePunching punching) {
    this.host = host;
    this.beats = beats;
    this.demand = demand;
    this.channel = channel;
    this.routes = routes;
    this.list = list;
    this.punching = punching;
    this.directBytes = host.context().counter("nat.direct-bytes");
    this.relayedBytes = host.context().counter("nat.relayed-bytes");
  }

  void send(Peer to, Datagram datagram) {
    Route route = routes.open(to);
    Peer relay = route.relay;
    int sure = route.isUndialable ? SURE_MAPPED_BEATS : SURE_DIALABLE_BEATS;
    if (beats.isWithin(sure, route.heardAt)
        || beats.isWithin(SURE_RELAY_BEATS, route.disownedAt)
        || (!list.hasOthers() && route.recentRelay(beats.now()) == null)) {
      sendDirect(datagram, route.direct(datagram), 0);
      onSentDirectly(route, datagram.size());
    } else if (route.attempt != null) {
      route.attempt.add(datagram);
    } else if (relay != null
        && beats.isWithin(SURE_RELAY_BEATS, route.provenAt)
        && !mayBeDirect(route)) {
      forward(route, relay, datagram, 0);
      onRelayed(route, relay, 1, datagram.size());
    } else {
      Address direct = route.direct(datagram);
      // Two private networks may use the same address, and then this node would only hear itself.
      boolean isTried = mayBeDirect(route) && !direct.equals(host.context().self().address());
      Attempt attempt = new Attempt(this, route, isTried ? direct : null);
      route.attempt = attempt;
      attempt.begin(datagram, !isTried || (!route.isKnown && undialableShare > MANY));
    }
  }

  private boolean mayBeDirect(Route route) {
    if (route.isUndialable) {
      return route.silences < SILENCES && beats.now() - route.heardAt < Beats.MAPPING_NANOS;
    }
    return route.silences < SILENCES || route.recentRelay(beats.now()) == null;
  }

  /** Returns the most promising relay for a peer that has not been tried, if there is any. */
  @Nullable Peer nextRelay(Route route, List<Peer> tried) {
    List<Peer> relays = list.orderFor(route.peer.id(), CANDIDATES);
    relays.remove(route.peer);
    Peer recent = route.recentRelay(beats.now());
    if (recent != null && !list.hasResigned(recent)) {
      relays.add(0, recent);
    }
    relays.removeAll(tried);
    for (Peer relay : relays) {
      if (!list.isSuspect(relay)) {
        return relay;
      }
    }
    return relays.isEmpty() ? null : relays.get(0);
  }

  void sendDirect(Datagram datagram, Address to, int moreFlags) {
    Datagram sent = datagram.redirectedTo(to);
    sent.raise(moreFlags | demand.flags());
    host.transmit(sent);
  }

  void forward(Route route, Peer relay, Datagram datagram, int cargoFlags) {
    int flags = datagram.flags() | demand.flags() | cargoFlags;
    channel.send(
        relay, new Forward(Life.of(route.peer), new Cargo(flags, Envelope.framesOf(datagram))));
  }

  void onSentDirectly(Route route, long bytes) {
    if (route.isUndialable && beats.now() - route.heardAt < Beats.MAPPING_NANOS) {
      directBytes.add(bytes);
    }
  }

  void onRelayed(Route route, Peer relay, int datagrams, long bytes) {
    relayedBytes.add(bytes);
    punching.onRelayed(route, relay, datagrams);
  }

  void onStrangerMet(Route route) {
    undialableShare += ((route.isUndialable ? 1 : 0) - undialableShare) / MEMORY;
  }

  /** Makes room to keep a datagram, or returns false if there is none. */
  boolean reserve(int bytes) {
    boolean fits = heldBytes + bytes <= MAX_HELD_BYTES;
    heldBytes += fits ? bytes : 0;
    return fits;
  }

  void release(long bytes) {
    heldBytes -= bytes;
  }

  boolean isHoldingDatagrams() {
    return heldBytes > 0;
  }

  /** Learns from a datagram that has come directly, and returns its sender's route. */
  Route onHeard(Datagram datagram, @Nullable Address source) {
    Route route = learnFrom(datagram);
    route.heardFrom = source;
    route.heardAt = beats.now();
    route.silences = 0;
    punching.onHeard(route);
    if (route.attempt != null) {
      route.attempt.onHeard();
    }
    return route;
  }

  /** Learns from a datagram that has come through a relay, and returns its sender's route. */
  Route onHeardThrough(Peer relay, Datagram datagram) {
    Route route = learnFrom(datagram);
    if (route.recentRelay(beats.now()) == null) {
      route.prove(relay, beats.now());
    } else if (!beats.isWithin(SURE_RELAY_BEATS, route.provenAt)) {
      route.relay = relay;
      route.relayedAt = beats.now();
    }
    if (route.isUndialable && !beats.isWithin(SURE_MAPPED_BEATS, route.heardAt)) {
      // The peer does not trust the direct way, and a reply had better not either.
      route.silences = SILENCES;
    }
    return route;
  }

  private Route learnFrom(Datagram datagram) {
    Route route = routes.open(datagram.sender());
    route.peer = datagram.sender();
    route.learn((datagram.flags() & Datagram.UNDIALABLE) != 0);
    route.traverses = (datagram.flags() & Datagram.TRAVERSES) != 0;
    route.disownedAt = Beats.NEVER;
    return route;
  }

  void onReceipt(Peer relay, Receipt receipt) {
    Route route = routes.find(receipt.recipient());
    if (route == null) {
      return;
    }
    if (receipt.outcome() != Outcome.FORWARDED && relay.equals(route.relay)) {
      route.forgetRelay();
    }
    if (route.attempt != null) {
      route.attempt.onReceipt(relay, receipt.outcome());
    }
  }

  void onResigned(Peer relay) {
    routes.where(route -> relay.equals(route.relay)).forEach(Route::forgetRelay);
  }
}
