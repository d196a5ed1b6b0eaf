package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.overlay.internal.tman.Message.Offer;
import io.gossipblocks.overlay.internal.tman.Message.Sighting;
import io.gossipblocks.overlay.internal.tman.Message.Wish;
import io.gossipblocks.overlay.internal.tman.RankedView.Entry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** T-Man's exchange: whom to ask, what to tell, and what to keep. It has no timer. */
final class TManExchange<P> {
  private static final int FEW_ENTRIES = 8;
  private static final int FEW_BYTES = 320;

  private final ProtocolContext context;
  private final TManSettings settings;
  private final RankedView<P> view;
  private final Channel<Message<P>> channel;
  private final Counter sent;
  private final Deque<Long> tabu = new ArrayDeque<>(4);

  TManExchange(
      ProtocolContext context,
      TManSettings settings,
      RankedView<P> view,
      Channel<Message<P>> channel) {
    this.context = context;
    this.settings = settings;
    this.view = view;
    this.channel = channel;
    this.sent = context.counter("tman.messages-sent");
  }

  /** Draws one of the ψ best that are neither tabu nor busy, and makes it tabu. */
  Optional<Descriptor<P>> choosePartner(Predicate<Peer> isBusy) {
    List<Entry<P>> choice =
        view.entries(Integer.MAX_VALUE).stream()
            .filter(entry -> !tabu.contains(entry.id) && !isBusy.test(entry.descriptor.peer))
            .limit(settings.psi)
            .toList();
    if (choice.isEmpty()) {
      return tabu.pollFirst() == null ? Optional.empty() : choosePartner(isBusy);
    }
    Entry<P> partner = choice.get(context.random().nextInt(choice.size()));
    tabu.addLast(partner.id);
    if (tabu.size() > settings.tabu) {
      tabu.removeFirst();
    }
    return Optional.of(partner.descriptor);
  }

  /** Makes a request that gives as much as it wants. */
  Offer<P> request(Descriptor<P> partner, Wish wish, List<Peer> extras) {
    return offer(partner, wish, wish, extras);
  }

  /** Makes a request that gives only this node's descriptor. */
  Offer<P> bare(Wish wish) {
    return new Offer<>(wish, view.self(), List.of(), List.of());
  }

  /** Answers the offer being received, if it asks, and then merges it. */
  void accept(Offer<P> offer, List<Peer> extras) {
    if (offer.wish() != Wish.NOTHING) {
      reply(offer(offer.sender(), offer.wish(), Wish.NOTHING, extras));
    }
    view.merge(offer.sender(), offer.entries());
  }

  void reply(Message<P> message) {
    if (channel.reply(message)) {
      sent.increment();
    }
  }

  boolean send(Peer to, Message<P> message) {
    boolean taken = channel.send(to, message);
    if (taken) {
      sent.increment();
    }
    return taken;
  }

  private Offer<P> offer(Descriptor<P> partner, Wish give, Wish want, List<Peer> extras) {
    if (give == Wish.SIGN) {
      return bare(want);
    }
    int count =
        give == Wish.ALL ? settings.messageSize : Math.min(FEW_ENTRIES, settings.messageSize);
    int room = give == Wish.ALL ? channel.maxMessageBytes() : FEW_BYTES;
    room -= MessageFormat.HEADER_BYTES + MessageFormat.sizeOfEntry(view.self());
    List<Sighting<P>> entries = new ArrayList<>(count);
    for (Sighting<P> entry : view.bestFor(partner, count)) {
      room -= MessageFormat.sizeOfEntry(entry.descriptor());
      if (room >= 0 || entries.isEmpty()) {
        entries.add(entry);
      }
    }
    List<Peer> fitting = new ArrayList<>(extras.size());
    for (Peer extra : extras) {
      room -= WireWriter.sizeOfPeer(extra);
      if (room >= 0 && fitting.size() < TManSettings.MAX_ENTRIES) {
        fitting.add(extra);
      }
    }
    return new Offer<>(want, view.self(), entries, fitting);
  }
}
