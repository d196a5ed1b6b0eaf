package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.overlay.internal.tman.Message.Offer;
import io.gossipblocks.overlay.internal.tman.Message.Sighting;
import io.gossipblocks.overlay.internal.tman.Message.Wish;
import java.util.List;

/**
 * T-Man for a ranking of the peers themselves, such as a ring of ids, so that sampled peers are of
 * use at once. It always answers, but asks only when its owner says, and leaves failure detection
 * to its owner. For the protocol thread only.
 */
public final class PeerSorter {
  private static final byte[] NO_BYTES = {};
  private static final int SAMPLES_PER_STEP = 4;

  /** What the sorter tells and asks its owner. */
  public interface Hooks {
    /**
     * Hears of each other node that a message names, after the message is merged.
     *
     * @param firstHand whether that node sent the message
     */
    void onMet(Peer peer, boolean firstHand);

    /** Returns up to 200 more peers for a partner, which reach its {@link #onMet} only. */
    List<Peer> extrasFor(Peer partner);
  }

  private final PeerSampler peers;
  private final Hooks hooks;
  private final View<Peer> view;
  private final Engine<Peer> engine;
  private boolean isSeeded;

  public PeerSorter(
      ProtocolContext context,
      String channel,
      PeerSampler peers,
      RankingFunction<? super Peer> ranking,
      Hooks hooks) {
    Tuning tuning = new Tuning();
    MessageFormat<Peer> format = new MessageFormat<>((peer, bytes) -> peer);
    this.peers = peers;
    this.hooks = hooks;
    this.view = new View<>(context, describe(context.self()), ranking, tuning);
    this.engine =
        new Engine<>(context, tuning, view, context.channel(channel, format, this::onMessage));
  }

  /** Starts one exchange. */
  public void step() {
    view.expire();
    seed();
    add(peers.sample(SAMPLES_PER_STEP));
    engine
        .choosePartner(id -> false)
        .ifPresent(
            partner ->
                engine.send(
                    partner.peer,
                    engine.request(partner, Wish.ALL, hooks.extrasFor(partner.peer))));
  }

  /** Returns up to {@code count} of the view, best first. */
  public List<Peer> best(int count) {
    return view.best(count).stream().map(descriptor -> descriptor.peer).toList();
  }

  /** Takes in peers that are believed to be alive. */
  public void add(List<Peer> alive) {
    view.merge(null, alive.stream().map(peer -> new Sighting<>(describe(peer), 1)).toList());
  }

  /** Drops a dead peer, and refuses it until there is later news of it. */
  public void remove(Peer dead) {
    view.bury(dead.id());
  }

  /** Frees the view. */
  public void clear() {
    view.clear();
    isSeeded = false;
  }

  private void seed() {
    if (!isSeeded && !peers.view().isEmpty()) {
      isSeeded = true;
      add(peers.view());
    }
  }

  private void onMessage(Peer from, Message<Peer> message) {
    if (message instanceof Offer<Peer> offer && offer.sender().id() == from.id()) {
      view.expire();
      seed();
      engine.accept(offer, offer.wish() == Wish.NOTHING ? List.of() : hooks.extrasFor(from));
      meet(from, true);
      for (Sighting<Peer> entry : offer.entries()) {
        if (view.isCredible(entry)) {
          meet(entry.descriptor().peer, false);
        }
      }
      offer.extras().forEach(extra -> meet(extra, false));
    }
  }

  private void meet(Peer peer, boolean firstHand) {
    if (peer.id() != view.self().id()) {
      hooks.onMet(peer, firstHand);
    }
  }

  private static Descriptor<Peer> describe(Peer peer) {
    return new Descriptor<>(peer, 0, peer, NO_BYTES);
  }
}
