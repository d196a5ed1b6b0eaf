package io.gossipblocks.runtime.internal.nat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.nat.NatMessage.Cargo;
import io.gossipblocks.runtime.internal.nat.NatMessage.Forward;
import io.gossipblocks.runtime.internal.nat.NatMessage.Life;
import io.gossipblocks.runtime.internal.nat.NatMessage.Punch;
import io.gossipblocks.runtime.internal.wire.Envelope;
import java.util.function.Supplier;

/**
 * Turns a relayed exchange that goes on into a direct one. The two nodes tell each other their
 * mapped addresses through the relay, and both then knock there. Each one's knock opens its own NAT
 * for the other's. They also knock at the advertised addresses, which finds a neighbour behind the
 * same NAT, and over TCP a peer that can be dialled.
 *
 * <p>A symmetric NAT maps each destination anew, so knocks miss it. The pause before the next try
 * therefore doubles.
 *
 * <p>Source: Ford, Srisuresh and Kegel, "Peer-to-peer communication across network address
 * translators" (2005).
 */
final class HolePunching {
  /** A punch costs about ten small datagrams, which a single exchange would never earn back. */
  private static final int RUN = 4;

  private static final int KNOCKS = 3;
  private static final int LONGEST_PAUSE_BEATS = 256;

  private final ProtocolContext context;
  private final Beats beats;
  private final Demand demand;
  private final NatChannel channel;
  private final Supplier<Address> mapped;

  HolePunching(
      ProtocolContext context,
      Beats beats,
      Demand demand,
      NatChannel channel,
      Supplier<Address> mapped) {
    this.context = context;
    this.beats = beats;
    this.demand = demand;
    this.channel = channel;
    this.mapped = mapped;
  }

  void onRelayed(Route route, Peer relay, int datagrams) {
    long now = beats.now();
    route.run =
        Math.min(RUN, datagrams + (now - route.runAt < Beats.MAPPING_NANOS ? route.run : 0));
    route.runAt = now;
    if (route.run == RUN && now >= route.punchesAt) {
      offer(route, relay, false);
    }
  }

  void onPunch(Route route, Peer relay, Punch punch) {
    if (route.knocksLeft > 0) {
      return;
    }
    if (!punch.isAnswer()) {
      offer(route, relay, true);
    }
    context.counter("nat.punches").increment();
    route.knocksLeft = KNOCKS;
    knock(route, punch.mapped());
  }

  void onHeard(Route route) {
    route.pauseBeats = 0;
    if (route.knocksLeft > 0) {
      route.knocksLeft = 0;
      context.counter("nat.punches-succeeded").increment();
    }
  }

  private void offer(Route route, Peer relay, boolean isAnswer) {
    route.pauseBeats = Math.min(LONGEST_PAUSE_BEATS, Math.max(2, 2 * route.pauseBeats));
    route.punchesAt = beats.in(route.pauseBeats);
    Datagram offer = new Datagram(context.self(), route.peer, route.peer.address());
    offer.add(NatChannel.frameOf(new Punch(isAnswer, mapped.get())));
    Cargo cargo = new Cargo(demand.flags(), Envelope.framesOf(offer));
    channel.send(relay, new Forward(Life.of(route.peer), cargo));
  }

  private void knock(Route route, Address at) {
    Address advertised = route.peer.address();
    channel.knock(route.peer, at);
    if (!advertised.equals(at) && !advertised.equals(context.self().address())) {
      channel.knock(route.peer, advertised);
    }
    context.after(
        context.timing().roundTrip(),
        () -> {
          if (route.knocksLeft > 0 && --route.knocksLeft > 0) {
            knock(route, at);
          }
        });
  }
}
