package io.gossipblocks.store.internal;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.internal.local.HeldRanges;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.StoreSettings;
import io.gossipblocks.store.internal.operation.Coordinator;
import io.gossipblocks.store.internal.operation.Replica;
import io.gossipblocks.store.internal.sync.AntiEntropy;
import io.gossipblocks.store.internal.sync.CatchUp;
import io.gossipblocks.store.internal.sync.HandOver;
import io.gossipblocks.store.internal.sync.PullSource;
import io.gossipblocks.store.internal.sync.Pulls;
import io.gossipblocks.store.internal.sync.Purging;
import io.gossipblocks.store.internal.sync.Sweeper;
import io.gossipblocks.store.internal.sync.SyncChannel;
import io.gossipblocks.store.internal.sync.SyncMessage;
import io.gossipblocks.store.internal.sync.SyncMessage.AskHorizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Compare;
import io.gossipblocks.store.internal.sync.SyncMessage.Farewell;
import io.gossipblocks.store.internal.sync.SyncMessage.Fetch;
import io.gossipblocks.store.internal.sync.SyncMessage.Offer;
import io.gossipblocks.store.internal.sync.SyncMessage.Receipt;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts the parts of one node's store together, and gives them their messages and cycles. */
public final class StoreProtocol {
  private static final Logger LOG = LoggerFactory.getLogger(StoreProtocol.class);

  private final Local local;
  private final SyncChannel channel;
  private final Purging purging;
  private final Coordinator coordinator;
  private final PullSource source;
  private final CatchUp catchUp;
  private final AntiEntropy antiEntropy;
  private final HandOver handOver;
  private final Sweeper sweeper;
  private final Promise<@Nullable Void> ready;
  private @Nullable GossipException unreadable;
  private volatile long localKeys;

  private StoreProtocol(Local local) {
    this.local = local;
    this.ready = local.context().promise("the store's start");
    this.channel = new SyncChannel(local, this::receive);
    this.purging = new Purging(local, channel);
    this.coordinator = new Coordinator(local, new Replica(local, purging));
    this.source = new PullSource(local);
    Pulls pulls = new Pulls(local, channel, purging);
    this.catchUp = new CatchUp(local, pulls, purging, this::onCaughtUp);
    this.antiEntropy = new AntiEntropy(local, channel, pulls);
    this.handOver = new HandOver(local, channel);
    this.sweeper = new Sweeper(local, purging);
  }

  /** Starts a store, and returns its handle. */
  public static KeyValueStore<byte[]> start(
      ProtocolContext context, DhtRouter router, StoreSettings settings) {
    StoreProtocol protocol = new StoreProtocol(Local.of(context, router, settings));
    int valueLimit = protocol.coordinator.maxValueBytes();
    protocol
        .local
        .copies()
        .load(valueLimit, () -> protocol.onLoaded(router), protocol::onUnreadable);
    if (protocol.unreadable != null) {
      throw protocol.unreadable;
    }
    context.onClose(protocol.local.copies().storage());
    return new StoreHandle<>(protocol, Codec.bytes());
  }

  Coordinator coordinator() {
    return coordinator;
  }

  long localKeys() {
    return localKeys;
  }

  CompletableFuture<Void> ready() {
    return ready.future();
  }

  private void onLoaded(DhtRouter router) {
    ProtocolContext context = local.context();
    HeldRanges heldRanges = local.heldRanges();
    purging.onLoaded();
    heldRanges.onChange(catchUp::proceed);
    heldRanges.refresh();
    Subscription ranges = router.onRangeChange(arcs -> context.submit(heldRanges::refresh));
    context.onClose(ranges);
    context.every(context.timing().cycle(), this::onCycle);
    context.onLeave(handOver::leave);
  }

  private void onUnreadable(Throwable cause) {
    String message = "the store cannot read its storage: " + cause.getMessage();
    LOG.warn("This node holds no keys, since {}", message);
    unreadable = new GossipException(GossipException.Reason.FAILED, message, cause);
    ready.fail(unreadable);
  }

  private void onCaughtUp() {
    localKeys = local.index().size();
    ready.complete(null);
  }

  private void onCycle() {
    local.copies().isInTrouble();
    local.heldRanges().refresh();
    purging.onCycle();
    if (purging.mayServe() && !local.heldRanges().isLeaving()) {
      catchUp.proceed();
      antiEntropy.onCycle();
      handOver.shedStrays();
      sweeper.onCycle();
    }
    localKeys = local.index().size();
  }

  private void receive(Peer from, SyncMessage message) {
    boolean serving = purging.mayServe();
    if (message instanceof Summary summary && serving) {
      antiEntropy.onSummary(from, summary);
    } else if (message instanceof Offer offer) {
      Status status = serving ? antiEntropy.onOffer(from, offer) : Status.DECLINED;
      channel.send(from, new Receipt(offer.id(), status));
    } else if (message instanceof Compare compare) {
      channel.send(from, serving ? source.compare(compare) : declined(compare.id()));
    } else if (message instanceof Fetch fetch && serving) {
      source.fetch(fetch, answer -> channel.send(from, answer));
    } else if (message instanceof Fetch fetch) {
      channel.send(from, declined(fetch.id()));
    } else if (message instanceof AskHorizon ask) {
      channel.send(
          from, local.copies().isLoaded() ? purging.horizon(ask.id()) : declined(ask.id()));
    } else if (message instanceof Farewell farewell) {
      if (local.heldRanges().fellows().contains(from)) {
        local.quorums().farewell(from);
      }
      channel.send(from, new Receipt(farewell.id(), Status.ACCEPTED));
    }
  }

  private static Receipt declined(long id) {
    return new Receipt(id, Status.DECLINED);
  }
}
