package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Health;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import io.gossipblocks.runtime.NatTraversal;
import java.time.Duration;
import java.util.Collections;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A node without its I/O: datagrams and timers come in from a {@link Host}, protocols run, and
 * datagrams go out. For the protocol thread, unless a method says otherwise.
 */
public final class Engine implements Prefetchable {
  final Peer self;
  final Host host;
  final EngineSettings settings;
  final RandomGenerator random;
  final long cycleNanos;
  final int maxUnsplitBytes;
  final Outbox outbox;
  final Channels channels = new Channels();
  final Reachability reachability;

  final Counters counters = new Counters();
  final Incidents incidents = new Incidents(this);
  final Installations installations = new Installations(this);

  /** How many operations of handles are pending. */
  volatile int calls;

  // Made on first use, since most simulated nodes need none of them.
  private @Nullable Context context;
  @Nullable Flows flows;
  private @Nullable Reassembler reassembler;
  private @Nullable PeerTable peers;
  private volatile @Nullable HealthNotes notes;
  private @Nullable Diagnosis diagnosis;
  @Nullable Traversal traversal;

  // The datagram whose frames are being handled, and its way back.
  private @Nullable Datagram handling;
  private @Nullable Address replyTo;

  private volatile boolean closed;

  /** Makes an engine with no protocol. */
  public Engine(Peer self, Host host, EngineSettings settings, RandomGenerator random) {
    this.self = self;
    this.host = host;
    this.settings = settings;
    this.random = random;
    this.cycleNanos = settings.timing().cycle().toNanos();
    this.maxUnsplitBytes =
        Math.min(
            settings.assembledBytes(),
            settings.datagramBytes() - Overhead.maxOverhead(self, settings.sealed()));
    Checks.atLeast(
        "the room that a transport's largest message leaves beside its address",
        maxUnsplitBytes,
        Piece.OVERHEAD + Piece.MIN_BYTES);
    this.outbox = new Outbox(this, settings);
    this.reachability = new Reachability(this);
  }

  /** Starts a protocol. */
  public <H> H install(Protocol<H> protocol) {
    if (closed) {
      throw new IllegalStateException("the node is closed");
    }
    return installations.install(protocol);
  }

  /** Lets a protocol leave, after those that are built on it. */
  public CompletableFuture<Void> uninstall(Object handle, Duration grace) {
    Objects.requireNonNull(handle, "handle");
    Checks.range("grace", grace, Duration.ZERO, Duration.ofDays(1));
    return closed ? closedBeforeUninstalling() : installations.uninstall(handle, grace);
  }

  /** Returns the outcome of an uninstall on a closed node. Any thread. */
  public static CompletableFuture<Void> closedBeforeUninstalling() {
    return CompletableFuture.failedFuture(
        new GossipException(
            GossipException.Reason.CLOSED, "uninstalling did not finish: the node is closed"));
  }

  void closeChannelsAndNotesOf(Installation installation) {
    channels.removeAllOf(installation, counters);
    HealthNotes said = notes;
    if (said != null) {
      said.removeAllOf(installation);
    }
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    ahead.fetch(self);
    ahead.fetch(random);
    ahead.fetch(outbox);
    ahead.fetch(reachability);
    ahead.fetch(peers);
    if (message instanceof Datagram datagram) {
      ahead.fetch(datagram.sender());
      ahead.fetch(datagram.first());
      ahead.follow(channels, datagram.first());
    }
  }

  /** Takes a datagram from the network. */
  public void receive(Datagram datagram, @Nullable Address source) {
    Peer from = datagram.sender();
    if (closed) {
      return;
    }
    if (!datagram.isFor(self)) {
      incidents.dropped(Drop.OTHER_RECIPIENT, from.address());
    } else if (from.id() == self.id()) {
      diagnosis().onOwnId(datagram, source);
    } else if (traversal == null && datagram.flags() < Datagram.TRAVERSES) {
      accept(datagram, source);
    } else {
      traversal().receive(datagram, source);
    }
  }

  void accept(Datagram datagram, @Nullable Address source) {
    boolean isCheckDue = reachability.afterReceiving(datagram);
    if (peers != null && (datagram.flags() & Datagram.ANSWERS) != 0) {
      peers.onAnswer(datagram.sender());
    }
    handle(datagram, source, isCheckDue);
  }

  private void handle(Datagram datagram, @Nullable Address source, boolean checksDialling) {
    handling = datagram;
    replyTo = source;
    if (checksDialling) {
      traversal().dialBack.onQuiet(datagram);
    }
    if ((datagram.flags() & Datagram.ASKS) != 0) {
      outbox.acknowledge(wayBack());
    }
    for (Frame frame = datagram.first(); frame != null && !closed; frame = frame.next) {
      Frame whole = frame.channel == Piece.CHANNEL ? onPiece(datagram.sender(), frame) : frame;
      if (whole != null) {
        deliver(datagram.sender(), whole);
      }
    }
    handling = null;
    replyTo = null;
  }

  private void deliver(Peer from, Frame frame) {
    Endpoint<?> endpoint = channels.find(frame.channel);
    if (endpoint == null && installations.wake(frame.channel)) {
      endpoint = channels.find(frame.channel);
    }
    if (endpoint == null) {
      incidents.dropped(Drop.UNKNOWN_CHANNEL, from.address());
    } else {
      endpoint.deliver(from, frame);
    }
  }

  private @Nullable Frame onPiece(Peer from, Frame frame) {
    Piece piece;
    try {
      piece = Piece.read(frame.bytes(), settings.assembledBytes());
    } catch (MalformedMessageException e) {
      incidents.dropped(Drop.MALFORMED, from.address());
      return null;
    }
    if (piece instanceof Piece.Data data) {
      return reassembler().onData(from, data);
    }
    Check check = Check.of(piece.transfer());
    if (check != null && diagnosis().onCheck(from, check, piece)) {
      return null;
    }
    if (piece instanceof Piece.Probe && reassembler == null) {
      outbox.sendOwn(wayBack(), Reassembler.nothingOf(piece.transfer()));
    } else if (piece instanceof Piece.Probe) {
      reassembler().onProbe(from, piece.transfer());
    } else if (!peers().onPong(from, piece.transfer())) {
      flows().onAnswer(from, piece);
    }
    return null;
  }

  /** Queues a channel's message, and returns false if there is no room for it. */
  boolean send(SendQueue channel, Destination to, Frame frame) {
    if (frame.size > maxUnsplitBytes) {
      return flows().offerLarge(channel, to, frame);
    }
    return (flows != null || outbox.maySendBulk(frame))
        ? flows().offerSmall(channel, to, frame)
        : outbox.offer(channel, to, frame);
  }

  /** Sends what the turn's protocols have queued. */
  public void flush() {
    if (!closed) {
      outbox.flush();
    }
  }

  void transmit(Datagram datagram) {
    if (self.equals(datagram.recipient())) {
      submit(() -> handle(datagram, null, false));
    } else {
      reachability.beforeSending(datagram);
      outbox.emit(datagram);
    }
  }

  /** Asks whether an address leads to this node or another. The host gets the token back. */
  public void askWhoIsAt(Address address, int token) {
    outbox.sendAlone(
        new Destination(address, null, false), new Check(Check.Kind.ALIAS, token).asQuestion());
  }

  /** Learns that the seeds, which stood for others, now stand for this node alone. */
  public void onOnlySeedLeft() {
    reachability.onDeserted();
  }

  /** Lets the protocols say goodbye for at most {@code grace}, and then stops. */
  public void leave(Duration grace) {
    if (!closed) {
      traversal().onLeaving();
      installations.leave(grace);
    }
  }

  /** Stops without a word, and fails every open promise. */
  public void stop() {
    if (!closed) {
      closed = true;
      installations.endAllBut(null);
      host.onStopped();
    }
  }

  /** Closes the protocols' resources, once the engine has stopped. Any one thread. */
  public void closeResources() {
    installations.closeResources();
  }

  /** Returns whether the engine has stopped. Any thread. */
  public boolean isClosed() {
    return closed;
  }

  /** Returns whether peers answer. Any thread. */
  public Health health() {
    Traversal nat = traversal;
    Health verdict = nat == null ? reachability.health() : nat.amend(reachability.health());
    HealthNotes said = notes;
    return said == null || closed ? verdict : said.amend(verdict);
  }

  /** Returns a copy of the counters. Any thread. */
  public SortedMap<String, Long> counters() {
    SortedMap<String, Long> values = new TreeMap<>();
    counters.copyTo(values);
    channels.addCountsTo(values);
    return Collections.unmodifiableSortedMap(values);
  }

  /** Returns the context for the runtime's own timers and counters. Any thread, once it is made. */
  public ProtocolContext context() {
    return own();
  }

  private Context own() {
    if (context == null) {
      context = installations.open();
    }
    return context;
  }

  /** Returns where drops and failures are recorded. Any thread. */
  public Incidents incidents() {
    return incidents;
  }

  /** Returns how many bytes may wait on their way in or out, beyond the channels' queues. */
  public long maxHeldBytes() {
    return settings.transferBytes();
  }

  Timer schedule(long delay, long period, Runnable task) {
    return own().schedule(delay, period, task);
  }

  void submit(Runnable task) {
    own().submit(task);
  }

  void guard(Runnable task) {
    try {
      task.run();
    } catch (Throwable failure) {
      incidents.failed("protocol", failure);
    }
  }

  boolean isHandling(Peer peer) {
    return handling != null && handling.sender().id() == peer.id();
  }

  Destination wayBack() {
    if (handling == null) {
      throw new IllegalStateException("reply is possible only while a message is being received");
    }
    Peer sender = handling.sender();
    return new Destination(replyTo != null ? replyTo : sender.address(), sender, true);
  }

  int sealBytes() {
    return settings.sealed() ? Overhead.MAX_SEAL_BYTES : 0;
  }

  Flows flows() {
    if (flows == null) {
      flows = new Flows(this);
    }
    return flows;
  }

  boolean anyQueue(SendQueue channel, Peer to, Predicate<PeerQueue> test) {
    return flows != null && flows.anyQueue(channel, to, test);
  }

  private Reassembler reassembler() {
    if (reassembler == null) {
      reassembler = new Reassembler(this);
    }
    return reassembler;
  }

  HealthNotes notes() {
    HealthNotes known = notes;
    if (known == null) {
      known = new HealthNotes();
      notes = known;
    }
    return known;
  }

  Diagnosis diagnosis() {
    if (diagnosis == null) {
      diagnosis = new Diagnosis(this);
    }
    return diagnosis;
  }

  Traversal traversal() {
    if (traversal == null) {
      traversal = new Traversal(this);
    }
    return traversal;
  }

  /** Replaces the automatic NAT traversal, before the node starts. */
  public void traverse(NatTraversal how) {
    traversal().configure(how);
  }

  PeerTable peers() {
    if (peers == null) {
      peers = new PeerTable(this);
    }
    return peers;
  }

  boolean isReceiving(Peer from, int channel) {
    return reassembler != null && reassembler.isReceiving(from, channel);
  }
}
