package io.gossipblocks.store.internal;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Leave;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.internal.handover.Departure;
import io.gossipblocks.store.internal.handover.Offers;
import io.gossipblocks.store.internal.handover.Strays;
import io.gossipblocks.store.internal.history.CatchUp;
import io.gossipblocks.store.internal.history.FirstFetch;
import io.gossipblocks.store.internal.history.Orphans;
import io.gossipblocks.store.internal.local.HeldRanges;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.StoreSettings;
import io.gossipblocks.store.internal.operation.Coordinator;
import io.gossipblocks.store.internal.operation.Replica;
import io.gossipblocks.store.internal.sync.AntiEntropy;
import io.gossipblocks.store.internal.sync.FellowRepair;
import io.gossipblocks.store.internal.sync.Peers;
import io.gossipblocks.store.internal.sync.PullSource;
import io.gossipblocks.store.internal.sync.Pulls;
import io.gossipblocks.store.internal.sync.Purging;
import io.gossipblocks.store.internal.sync.SetAside;
import io.gossipblocks.store.internal.sync.Sweeper;
import io.gossipblocks.store.internal.sync.SyncChannel;
import io.gossipblocks.store.internal.sync.SyncMessage;
import io.gossipblocks.store.internal.sync.SyncMessage.Answer;
import io.gossipblocks.store.internal.sync.SyncMessage.AskHorizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Bequest;
import io.gossipblocks.store.internal.sync.SyncMessage.Compare;
import io.gossipblocks.store.internal.sync.SyncMessage.Farewell;
import io.gossipblocks.store.internal.sync.SyncMessage.Fetch;
import io.gossipblocks.store.internal.sync.SyncMessage.Inquiry;
import io.gossipblocks.store.internal.sync.SyncMessage.Offer;
import io.gossipblocks.store.internal.sync.SyncMessage.Receipt;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import io.gossipblocks.store.internal.sync.SyncMessage.Succeeded;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts the parts of one node's store together, and gives them their messages and cycles. */
public final class StoreProtocol {
  private static final Logger LOG = LoggerFactory.getLogger(StoreProtocol.class);

  private final Local local;
  private final Peers peers;
  private final SetAside setAside;
  private final Purging purging;
  private final Coordinator coordinator;
  private final PullSource source;
  private final CatchUp catchUp;
  private final AntiEntropy antiEntropy;
  private final FellowRepair fellowRepair;
  private final Offers offers;
  private final Strays strays;
  private final Sweeper sweeper;
  private final FirstFetch firstFetch;
  private final Promise<@Nullable Void> ready;
  private @Nullable GossipException unreadable;
  private Runnable afterLoading = () -> {};
  private volatile long localKeys;
  private volatile long keysNotHandedOver;

  private StoreProtocol(Local local) {
    this.local = local;
    this.ready = local.context().promise("the store's start");
    this.peers = Peers.of(local, this::receive);
    this.setAside = new SetAside(local);
    this.purging = new Purging(local, peers, setAside);
    Orphans orphans = new Orphans(local);
    this.coordinator =
        new Coordinator(local, new Replica(local, purging, orphans, setAside), peers.storeless());
    this.source = new PullSource(local);
    Pulls pulls = new Pulls(local, peers.channel(), purging);
    this.catchUp = new CatchUp(local, peers, pulls, purging, orphans, this::onCaughtUp);
    this.antiEntropy = new AntiEntropy(local, peers.channel(), pulls);
    this.fellowRepair = new FellowRepair(local, peers, purging);
    this.offers = new Offers(local, peers, antiEntropy, orphans, catchUp);
    this.strays = new Strays(local, offers, peers.channel().pace());
    this.firstFetch = new FirstFetch(local);
    this.sweeper = new Sweeper(local, purging);
  }

  /** Starts a store, and returns its handle. */
  public static KeyValueStore<byte[]> start(
      ProtocolContext context, DhtRouter router, StoreSettings settings) {
    context.dependsOn(router);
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
    context.onLeaving(protocol::onLeaving);
    return new StoreHandle<>(protocol, Codec.bytes(), null);
  }

  Coordinator coordinator() {
    return coordinator;
  }

  long localKeys() {
    return localKeys;
  }

  long keysNotHandedOver() {
    return keysNotHandedOver;
  }

  SetAside setAside() {
    return setAside;
  }

  CompletableFuture<Void> ready() {
    return ready.future();
  }

  private void onLoaded(DhtRouter router) {
    ProtocolContext context = local.context();
    HeldRanges heldRanges = local.heldRanges();
    purging.onLoaded();
    setAside.report();
    firstFetch.renew();
    peers.inquiries().askSeeds();
    local.clock().onDoubt(() -> context.submit(peers.suspension()::settle));
    heldRanges.onChange(catchUp::onRingChange);
    heldRanges.refresh();
    Subscription ranges = router.onRangeChange(arcs -> context.submit(heldRanges::refresh));
    context.onClose(ranges);
    context.every(context.timing().cycle(), this::onCycle);
    afterLoading.run();
  }

  /** A node that has not read its storage cannot tell what it would take along. */
  private void onLeaving(Leave leave) {
    if (local.copies().isLoaded()) {
      new Departure(local, peers, offers, leave, left -> keysNotHandedOver = left).start();
    } else if (unreadable != null) {
      leaveUnread(leave);
    } else {
      afterLoading = () -> onLeaving(leave);
      leave.onTimeUp(() -> leaveUnread(leave));
    }
  }

  private void leaveUnread(Leave leave) {
    afterLoading = () -> {};
    keysNotHandedOver = Long.MAX_VALUE;
    LOG.warn(
        "{} leaves without having read the storage of the store '{}'. Its keys remain there",
        local.context().self(),
        local.settings().name);
    leave.done();
  }

  private void onUnreadable(Throwable cause) {
    String message = "the store cannot read its storage: " + cause.getMessage();
    LOG.warn("This node holds no keys, since {}", message);
    unreadable = new GossipException(GossipException.Reason.FAILED, message, cause);
    firstFetch.end();
    local.context().reportTrouble(message);
    ready.fail(unreadable);
    afterLoading.run();
  }

  private void onCaughtUp() {
    localKeys = local.index().size();
    if (local.copies().notes().fromOldRelease) {
      local.copies().notes().fromOldRelease = false;
      local.copies().saveNotes();
    }
    firstFetch.end();
    ready.complete(null);
  }

  private void onCycle() {
    local.copies().checkStorage();
    local.heldRanges().refresh();
    peers.suspension().settle();
    purging.onCycle();
    if (!firstFetch.isOver()) {
      firstFetch.review();
      peers.inquiries().askSeeds();
    }
    if (local.heldRanges().hasNoPlace()) {
      onCaughtUp();
    }
    if (purging.mayServe() && !local.heldRanges().isLeaving()) {
      catchUp.onCycle();
      antiEntropy.onCycle();
      fellowRepair.onCycle();
      strays.onCycle();
      sweeper.onCycle();
      setAside.onCycle();
    }
    localKeys = local.index().size();
  }

  private void receive(Peer from, SyncMessage message) {
    SyncChannel channel = peers.channel();
    boolean loaded = local.copies().isLoaded();
    boolean serving = purging.mayServe();
    peers.storeless().heardFrom(from);
    if (message instanceof Answer answer) {
      peers.inquiries().onAnswer(from, answer);
      firstFetch.onAnswer(answer);
      if (local.heldRanges().onAnswer(from)) {
        catchUp.onRingChange();
      }
    } else if (message instanceof Summary summary && serving) {
      antiEntropy.onSummary(from, summary);
    } else if (message instanceof SyncMessage.SharedSummary summary && serving) {
      fellowRepair.onSummary(from, summary);
    } else if (message instanceof SyncMessage.CompareShared shared) {
      Compare compare = shared.compare();
      channel.send(from, serving ? source.compareShared(from, compare) : declined(compare.id()));
    } else if (message instanceof Offer offer) {
      offers.onOffer(from, offer, serving);
    } else if (message instanceof Bequest bequest) {
      offers.onBequest(from, bequest, serving);
    } else if (message instanceof Compare compare) {
      channel.send(from, serving ? source.compare(compare) : declined(compare.id()));
    } else if (message instanceof Fetch fetch && serving) {
      // The peer asks again, and not before the entries that wait for it have arrived.
      if (channel.hasRoom(from)) {
        source.fetch(
            fetch,
            answer -> channel.send(from, purging.mayServe() ? answer : declined(fetch.id())));
      }
    } else if (message instanceof Fetch fetch) {
      channel.send(from, declined(fetch.id()));
    } else if (message instanceof AskHorizon ask) {
      channel.send(from, loaded ? purging.horizon(ask.id()) : declined(ask.id()));
    } else if (message instanceof Inquiry inquiry) {
      if (!inquiry.leaving()) {
        local.quorums().returned(from, local.heldRanges().arcs());
      }
      channel.send(
          from, loaded ? peers.inquiries().report(from, inquiry, serving) : declined(inquiry.id()));
    } else if (message instanceof Succeeded succeeded && loaded) {
      succeeded.pieces().forEach(local.lineage()::succeededBy);
      channel.send(from, new Receipt(succeeded.id(), Status.ACCEPTED));
    } else if (message instanceof Farewell farewell) {
      onFarewell(from, farewell);
    }
  }

  private void onFarewell(Peer from, Farewell farewell) {
    if (farewell.fromOldRelease()) {
      peers.acquaintances().noteOldRelease();
    }
    peers.acquaintances().noteLeaving(from, true);
    if (farewell.heir() != null) {
      peers.acquaintances().hint(farewell.heir());
    }
    local.quorums().farewell(from, local.heldRanges().fellows().contains(from));
    peers.channel().send(from, new Receipt(farewell.id(), Status.ACCEPTED));
  }

  private static Receipt declined(long id) {
    return new Receipt(id, Status.DECLINED);
  }
}
