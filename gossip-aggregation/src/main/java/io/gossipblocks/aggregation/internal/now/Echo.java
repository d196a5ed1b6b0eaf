package io.gossipblocks.aggregation.internal.now;

import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Sums;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Abort;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Ask;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Round;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Signal;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Total;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Word;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The echo algorithm, with extinction. The asker floods its query; each node takes the first sender
 * as its parent, and returns the sums of its subtree. The whole sums then go back down the tree.
 *
 * <p>A node has one parent in a wave, so it is never counted twice, and the number of nodes that
 * comes with the sums is exactly those in them. When several nodes ask one query at once, the wave
 * with the smallest id puts out the others and answers them all.
 *
 * <p>Source: Chang, "Echo algorithms: depth parallel operations on general graphs" (1982).
 */
public final class Echo {
  /** The way to other nodes. A wave repeats what is lost, so also what a channel refuses. */
  public interface Carrier {
    void send(Peer to, WaveMessage message);

    /** Returns the way back to the sender of the message being received. */
    Consumer<WaveMessage> wayBack();

    boolean isUnderway(Peer peer);

    /** Returns false while this node has yet to meet the cluster that it was told to join. */
    boolean hasJoined();
  }

  /** With Newscast's views, about one node in 10,000 is on nobody's list. */
  static final int FANOUT = 16;

  private static final int MAX_GATHERING = 64;
  private static final int MAX_REMEMBERED = 512;

  final ProtocolContext context;
  final Carrier carrier;
  private final PeerSampler peers;
  private final Contributor.Source source;
  private final Map<Round, Wave> waves = new LinkedHashMap<>();
  private final Askers askers;

  public Echo(
      ProtocolContext context, PeerSampler peers, Contributor.Source source, Carrier carrier) {
    this.context = context;
    this.peers = peers;
    this.source = source;
    this.carrier = carrier;
    this.askers = new Askers(this, source);
  }

  /**
   * Gathers the sums of a query, from a wave that reaches this node after the call.
   *
   * @param query null to count the nodes only
   * @param doubt says by what share of the nodes some sums may misplace the answer
   * @return a way to withdraw the call
   */
  public Subscription ask(
      @Nullable Query query, ToDoubleFunction<Tally> doubt, Consumer<Tally> onSums) {
    return askers.add(query, doubt, onSums);
  }

  public void onMessage(Peer from, WaveMessage message) {
    Wave wave = waves.get(message.round());
    if (wave != null && wave.id() == message.id()) {
      wave.onMessage(from, message);
    } else if (message instanceof Ask ask) {
      onNewWave(from, ask, wave);
    } else if (message instanceof Signal signal && signal.word() == Word.WAITING) {
      carrier.wayBack().accept(new Abort(signal.round(), signal.id(), 0));
    }
  }

  /** Learns that a peer is of release 0.1.0, and joins no wave. */
  public void onOldPeer(Peer peer) {
    List.copyOf(waves.values()).forEach(wave -> wave.passOver(peer));
  }

  private void onNewWave(Peer from, Ask ask, @Nullable Wave rival) {
    Round round = ask.round();
    if (rival != null && rival.hasResult()) {
      carrier.wayBack().accept(new Abort(round, ask.id(), freeRound(round.query(), 1)));
    } else if (rival != null ? rival.id() < ask.id() : !makeRoom()) {
      carrier.wayBack().accept(new Abort(round, ask.id(), 0));
    } else {
      if (rival != null) {
        rival.forget();
      }
      join(ask, from, others(from));
    }
  }

  /** Starts a wave from this node, and returns false if it cannot yet. */
  boolean start(Tally blank, int leastRound, Duration time) {
    List<Peer> others = others(null);
    if ((others.isEmpty() && !carrier.hasJoined()) || !makeRoom()) {
      return false;
    }
    int number = freeRound(Round.keyOf(Sums.queryOf(blank)), leastRound);
    join(new Ask(number, context.random().nextLong(), (int) time.toMillis(), blank), null, others);
    return true;
  }

  private void join(Ask ask, @Nullable Peer parent, List<Peer> others) {
    Wave wave =
        new Wave(this, ask, parent, Sums.own(ask.blank(), source, context.random().nextLong()));
    waves.put(ask.round(), wave);
    askers.onJoin(wave);
    wave.spread(others);
  }

  private List<Peer> others(@Nullable Peer parent) {
    List<Peer> others = new ArrayList<>(peers.sample(FANOUT));
    others.remove(parent);
    return others;
  }

  /** Returns a round after all of a query's that this node remembers. */
  private int freeRound(long query, int least) {
    int next = least;
    for (Round round : waves.keySet()) {
      next = round.query() == query ? Math.max(next, round.number() + 1) : next;
    }
    while (waves.containsKey(new Round(query, next))) {
      next = (next + 1) & Integer.MAX_VALUE;
    }
    return next;
  }

  /** A wave that may still be running is never forgotten, or this node could enter it twice. */
  private boolean makeRoom() {
    if (waves.size() >= MAX_REMEMBERED) {
      waves.values().stream().filter(Wave::isOver).findFirst().ifPresent(Wave::forget);
    }
    int gathering = 0;
    for (Wave wave : waves.values()) {
      gathering += wave.isGathering() ? 1 : 0;
    }
    boolean hasRoom = waves.size() < MAX_REMEMBERED && gathering < MAX_GATHERING;
    if (!hasRoom) {
      context.counter("aggregation.waves-refused").increment();
    }
    return hasRoom;
  }

  /** Returns the latest wave of a query whose end this node has not seen, if any. */
  @Nullable Wave running(long query) {
    Wave latest = null;
    for (Wave wave : waves.values()) {
      latest = wave.round().query() == query && !wave.isOver() ? wave : latest;
    }
    return latest;
  }

  void onEnd(Wave wave, @Nullable Total total, int freeRound) {
    askers.onEnd(wave, total, freeRound);
  }

  void remove(Wave wave) {
    waves.remove(wave.round());
  }
}
