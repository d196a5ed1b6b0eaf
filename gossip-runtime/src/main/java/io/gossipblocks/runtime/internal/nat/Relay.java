package io.gossipblocks.runtime.internal.nat;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.runtime.internal.engine.Drop;
import io.gossipblocks.runtime.internal.nat.NatMessage.Cargo;
import io.gossipblocks.runtime.internal.nat.NatMessage.Delivery;
import io.gossipblocks.runtime.internal.nat.NatMessage.Forward;
import io.gossipblocks.runtime.internal.nat.NatMessage.Life;
import io.gossipblocks.runtime.internal.nat.NatMessage.Outcome;
import io.gossipblocks.runtime.internal.nat.NatMessage.Receipt;
import org.jspecify.annotations.Nullable;

/**
 * Forwards datagrams between members. It sends only the way that the recipient itself was lately
 * heard, never to an address that a message names, and it queues nothing.
 *
 * <p>A token bucket bounds the bytes. Its lower half is kept for the senders that have used little,
 * so that one transfer cannot starve the others' gossip.
 */
final class Relay {
  /** For how long after a node's last datagram the way to it counts as open. */
  static final int OPEN_BEATS = 10;

  static final int MAX_CLIENTS = 1024;

  private static final long SECOND = 1_000_000_000;

  /** A sender is modest below this part of the bandwidth. */
  private static final int MODEST_PART = 16;

  /** About what a receipt takes on the wire. */
  private static final int RECEIPT_BYTES = 56;

  /**
   * Refusals may take this part of the bandwidth on top, lest they starve the node's own blocks.
   */
  private static final int REFUSALS_PART = 4;

  private final NatHost host;
  private final Beats beats;
  private final NatChannel channel;
  private final Routes routes;
  private final RelayList list;
  private final BoundedCache<Life, Route> clients;
  private final Counter datagrams;
  private final Counter bytes;
  private double credit;
  private double creditForRefusals;
  private long refilledAt = Beats.NEVER;

  Relay(NatHost host, Beats beats, NatChannel channel, Routes routes, RelayList list) {
    this.host = host;
    this.beats = beats;
    this.channel = channel;
    this.routes = routes;
    this.list = list;
    this.clients = new BoundedCache<>(MAX_CLIENTS, beats.duration(OPEN_BEATS));
    this.datagrams = host.context().counter("nat.forwarded-datagrams");
    this.bytes = host.context().counter("nat.forwarded-bytes");
  }

  int clients() {
    return clients.size(beats.now());
  }

  /** Takes or keeps an undialable node as a client, unless there are too many. */
  boolean accept(Route client) {
    Life life = Life.of(client.peer);
    long now = beats.now();
    if (clients.isFull(now) && !clients.contains(life, now)) {
      host.incidents().dropped(Drop.RELAY_CLIENTS, client.source());
      return false;
    }
    clients.put(life, client, now);
    return true;
  }

  void onForward(Route from, Forward forward) {
    Cargo cargo = forward.cargo();
    Route to = wayTo(forward.recipient());
    boolean isAwaited = cargo.has(Cargo.WANTS_RECEIPT);
    int size = cargo.frames().length + 2 * WireWriter.sizeOfPeer(from.peer);
    Outcome outcome;
    if (to == null || (cargo.has(Cargo.IF_UNDIALABLE) && !to.isUndialable)) {
      outcome = Outcome.NO_WAY;
    } else if (spend(from, size + (isAwaited ? RECEIPT_BYTES : 0))) {
      outcome = Outcome.FORWARDED;
      datagrams.increment();
      bytes.add(cargo.frames().length);
      channel.send(to, new Delivery(from.peer, cargo));
    } else {
      outcome = Outcome.OVER_BUDGET;
      host.incidents().dropped(Drop.RELAY_BANDWIDTH, from.source());
      isAwaited = isAwaited && spendOnRefusal();
    }
    if (outcome == Outcome.NO_WAY && !isAwaited) {
      host.incidents().dropped(Drop.NO_ROUTE, from.source());
    }
    if (outcome == Outcome.NO_WAY || isAwaited) {
      channel.send(from, new Receipt(forward.recipient(), outcome, list.digest()));
    }
  }

  private @Nullable Route wayTo(Life recipient) {
    Route route = routes.find(recipient);
    if (route == null || !beats.isWithin(OPEN_BEATS, route.heardAt)) {
      return clients.get(recipient, beats.now());
    }
    return route.traverses && host.relayBandwidth() > 0 ? route : null;
  }

  private boolean spend(Route from, int size) {
    long now = beats.now();
    double rate = (double) host.relayBandwidth();
    double burst = rate / 2;
    double earned = rate * (now - refilledAt) / SECOND;
    credit = Math.min(burst, credit + earned);
    creditForRefusals = Math.min(burst / REFUSALS_PART, creditForRefusals + earned / REFUSALS_PART);
    refilledAt = now;
    if (now - from.forwardedSince >= SECOND) {
      from.forwardedSince = now;
      from.forwardedBytes = 0;
    }
    if (credit <= (from.forwardedBytes < rate / MODEST_PART ? 0 : burst / 2)) {
      return false;
    }
    credit -= size;
    from.forwardedBytes += size;
    return true;
  }

  private boolean spendOnRefusal() {
    boolean hasCredit = creditForRefusals > 0;
    creditForRefusals -= hasCredit ? RECEIPT_BYTES : 0;
    return hasCredit;
  }
}
