package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Timing;
import io.gossipblocks.api.internal.Requests;
import io.gossipblocks.overlay.internal.tman.Message.Offer;
import io.gossipblocks.overlay.internal.tman.Message.Wish;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Makes every exchange a failure detector: it repeats a request until the partner speaks. */
final class Probes<P> {
  /** At 20% loss a living partner is given up once in 200,000 times. */
  private static final int ATTEMPTS = 12;

  private static final int MAX_PENDING = 256;

  private final TManExchange<P> exchange;
  private final Consumer<Peer> onSilence;
  private final Duration timeout;
  private final Requests<Boolean> requests;
  private final Map<Long, Long> requestByPeerId = new HashMap<>(2);

  Probes(ProtocolContext context, TManExchange<P> exchange, Consumer<Peer> onSilence) {
    Timing timing = context.timing();
    this.exchange = exchange;
    this.onSilence = onSilence;
    this.timeout =
        Duration.ofNanos(Math.max(timing.roundTrip().toNanos(), timing.cycle().toNanos() / 4));
    this.requests = new Requests<>(context, MAX_PENDING);
  }

  /** Starts an exchange, unless one is under way. Repeats carry no entries. */
  void ask(Descriptor<P> partner, Wish wish) {
    if (isPending(partner.id())) {
      return;
    }
    Offer<P> first = exchange.request(partner, wish, List.of());
    requests.ask(
        timeout,
        ATTEMPTS,
        request -> {
          boolean isRepeat = requestByPeerId.put(partner.id(), request) != null;
          exchange.send(partner.peer, isRepeat ? exchange.bare(wish) : first);
        },
        answered -> {},
        () -> {
          requestByPeerId.remove(partner.id());
          onSilence.accept(partner.peer);
        });
  }

  /** Takes any word from a node as its answer. */
  void heardFrom(long id) {
    Long request = requestByPeerId.remove(id);
    if (request != null) {
      requests.answer(request, true);
    }
  }

  boolean isPending(long id) {
    return requestByPeerId.containsKey(id);
  }

  void abandon() {
    requests.clear();
    requestByPeerId.clear();
  }
}
