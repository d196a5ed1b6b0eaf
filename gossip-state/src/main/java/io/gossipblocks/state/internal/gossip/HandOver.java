package io.gossipblocks.state.internal.gossip;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Leave;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Sequences;
import io.gossipblocks.state.internal.gossip.Message.Offer;
import io.gossipblocks.state.internal.gossip.Message.Receipt;
import io.gossipblocks.state.internal.gossip.Message.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Both sides of a graceful leave. The leaver stops changing, and offers its copy until a peer that
 * is staying has pulled it. That is all of it, and not only its own writes: it may hold the last
 * copy of another leaver's. If no peer answers it tries its seeds, since one that has just
 * restarted may not have met it yet.
 */
final class HandOver {
  private static final String FAILED = "handovers-failed";
  private static final int OFFERS_PER_ROUND = 3;

  /** How long a leaver that knows no peer waits for its seeds, which may all have stopped. */
  private static final int ROUND_TRIPS_FOR_SEEDS = 2;

  /** Peers without the block never answer, and the blocks that leave next need time too. */
  private static final Duration LONGEST_SILENCE = Duration.ofSeconds(5);

  private final Local local;
  private final Pulls pulls;
  private final Flood flood;
  private final Set<Peer> leavers = new LinkedHashSet<>();
  private @Nullable Leave leave;
  private @Nullable Peer heir;
  private long patience;
  private long heardAt;
  private int offers;
  private int seedOffers;

  HandOver(Local local, Pulls pulls, Flood flood) {
    this.local = local;
    this.pulls = pulls;
    this.flood = flood;
  }

  void begin(Leave turn) {
    local.replica().close();
    flood.flush();
    if (local.replica().table().isEmpty()) {
      turn.done();
      return;
    }
    leave = turn;
    patience = Math.min(turn.remaining().toNanos() / 2, LONGEST_SILENCE.toNanos());
    heardAt = local.now();
    turn.onTimeUp(() -> giveUp("the grace ended first"));
    round();
  }

  void onOffer(Peer from, Offer offer) {
    flood.unsubscribe(from);
    Channel.Reply<Message> reply = local.channel().replyLater();
    Runnable confirm = () -> reply.send(new Receipt(offer.id(), Status.TAKEN));
    if (local.replica().isClosed()) {
      reply.send(new Receipt(offer.id(), Status.LEAVING_TOO));
      onLeaver(from);
    } else if (offer.digest() == local.facts().digest()) {
      confirm.run();
    } else {
      reply.send(new Receipt(offer.id(), Status.TAKING));
      pulls.start(from, Pulls.MAX_PULLS, confirm);
    }
  }

  void onReceipt(Peer from, Receipt receipt) {
    if (leave == null || receipt.id() != Sequences.first(local.context())) {
      return;
    }
    switch (receipt.status()) {
      case TAKEN -> end();
      case TAKING -> {
        heir = from;
        heardAt = local.now();
      }
      case LEAVING_TOO -> onLeaver(from);
    }
  }

  private void onLeaver(Peer peer) {
    if (leave != null && (candidates().contains(peer) || seeds().contains(peer.address()))) {
      leavers.add(peer);
      offerToNext(1);
    }
  }

  private void round() {
    if (leave == null) {
      return;
    }
    Duration pause = local.context().timing().roundTrip().dividedBy(2);
    long silence = local.now() - heardAt;
    if (silence > patience) {
      giveUp("no peer that stays has answered");
      return;
    }
    if (heir != null && !leavers.contains(heir) && silence < 4 * pause.toNanos()) {
      offerTo(heir);
    } else {
      if (silence >= 2 * pause.toNanos() || candidates().isEmpty()) {
        offerToSeeds();
      }
      offerToNext(OFFERS_PER_ROUND);
    }
    local.context().after(pause, this::round);
  }

  private void offerToNext(int count) {
    List<Peer> candidates = candidates();
    long forSeeds = ROUND_TRIPS_FOR_SEEDS * local.context().timing().roundTrip().toNanos();
    if (candidates.isEmpty() && !seeds().isEmpty() && local.now() - heardAt < forSeeds) {
      return;
    }
    if (candidates.isEmpty() && leavers.isEmpty() && local.context().expectsPeers()) {
      giveUp("it knows no peer");
    } else if (candidates.isEmpty()) {
      local.incidents().inform(FAILED, "it ends with this node, which knows no peer that stays");
      end();
    }
    for (int i = Math.min(count, candidates.size()); i > 0; i--) {
      offerTo(candidates.get(offers++ % candidates.size()));
    }
  }

  private void offerTo(Peer peer) {
    local.channel().send(peer, offer());
  }

  private void offerToSeeds() {
    List<Address> seeds = seeds();
    for (int i = Math.min(OFFERS_PER_ROUND, seeds.size()); i > 0; i--) {
      local.channel().send(seeds.get(seedOffers++ % seeds.size()), offer());
    }
  }

  private Offer offer() {
    return new Offer(Sequences.first(local.context()), local.facts().digest());
  }

  /** Returns the seeds that have not said that they are leaving too. */
  private List<Address> seeds() {
    List<Address> seeds = new ArrayList<>(local.context().seeds());
    leavers.forEach(leaver -> seeds.remove(leaver.address()));
    return seeds;
  }

  private List<Peer> candidates() {
    return flood.withSubscribers(local.peers().view()).stream()
        .filter(peer -> !leavers.contains(peer))
        .toList();
  }

  private void giveUp(String why) {
    if (leave != null) {
      local.incidents().warn(FAILED, "what only this node had is lost as it leaves, since " + why);
      end();
    }
  }

  private void end() {
    Objects.requireNonNull(leave).done();
    leave = null;
  }
}
