package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.overlay.PeerSorter;
import io.gossipblocks.overlay.internal.tman.Message.Offer;
import io.gossipblocks.overlay.internal.tman.Message.Sighting;
import io.gossipblocks.overlay.internal.tman.Message.Wish;
import java.util.List;

/** Runs {@link TManExchange} with each node's {@link Peer} for its profile. */
public final class TManSorter implements PeerSorter {
  private static final byte[] NO_BYTES = {};
  private static final int SAMPLES_PER_STEP = 4;

  private final PeerSampler peers;
  private final Hooks hooks;
  private final RankedView<Peer> view;
  private final TManExchange<Peer> exchange;
  private boolean isSeeded;

  public TManSorter(
      ProtocolContext context,
      String channel,
      PeerSampler peers,
      RankingFunction<? super Peer> ranking,
      Hooks hooks) {
    TManSettings settings = new TManSettings();
    MessageFormat<Peer> format = new MessageFormat<>((peer, bytes) -> peer);
    this.peers = peers;
    context.dependsOn(peers);
    this.hooks = hooks;
    this.view = new RankedView<>(context, describe(context.self()), ranking, settings);
    this.exchange =
        new TManExchange<>(
            context, settings, view, context.channel(channel, format, this::onMessage));
  }

  @Override
  public void step() {
    view.expire();
    seed();
    add(peers.sample(SAMPLES_PER_STEP));
    exchange
        .choosePartner(peer -> false)
        .ifPresent(
            partner ->
                exchange.send(
                    partner.peer,
                    exchange.request(partner, Wish.ALL, hooks.extrasFor(partner.peer))));
  }

  @Override
  public List<Peer> best(int count) {
    return view.best(count).stream().map(descriptor -> descriptor.peer).toList();
  }

  private void add(List<Peer> alive) {
    view.merge(null, alive.stream().map(peer -> new Sighting<>(describe(peer), 1)).toList());
  }

  @Override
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
      exchange.accept(offer, offer.wish() == Wish.NOTHING ? List.of() : hooks.extrasFor(from));
      meet(from);
      for (Sighting<Peer> entry : offer.entries()) {
        if (view.isCredible(entry)) {
          meet(entry.descriptor().peer);
        }
      }
      offer.extras().forEach(this::meet);
    }
  }

  private void meet(Peer peer) {
    if (peer.id() != view.self().id()) {
      hooks.onMet(peer);
    }
  }

  private static Descriptor<Peer> describe(Peer peer) {
    return new Descriptor<>(peer, 0, peer, NO_BYTES);
  }
}
