package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Hashing;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@link Flow} for a message. A large message starts one, and so do small ones once they
 * are bulk. Other messages go out at once, and leave no state behind.
 */
final class Flows {
  /** So many bytes of small messages for one peer in a cycle are bulk. */
  static final int BULK_BYTES = 8 << 10;

  private final Engine engine;
  private final Set<Flow> all = new LinkedHashSet<>(2);
  private final Map<Long, Transfer> transfers = new HashMap<>(2);
  private final Map<Long, Flow.Mark> marks = new HashMap<>(2);

  /** This cycle's bytes by a hash of the address. Peers that collide only get their flows early. */
  private final int[] recentBytes = new int[32];

  private long countingSince;
  private long nextId;

  Flows(Engine engine) {
    this.engine = engine;
  }

  boolean offerSmall(SendQueue channel, Destination to, Frame frame) {
    Flow flow = find(to);
    if (flow == null && isBulk(to, frame)) {
      flow = open(to);
    }
    return flow == null
        ? engine.outbox.offer(channel, to, frame)
        : flow.queueOf(channel).offer(to, frame);
  }

  boolean offerLarge(SendQueue channel, Destination to, Frame frame) {
    Flow flow = find(to);
    PeerQueue queue = (flow != null ? flow : open(to)).queueOf(channel);
    if (!queue.takesLarge(frame.size)) {
      return false;
    }
    Transfer transfer = new Transfer(nextId(), queue, to, frame);
    transfers.put(transfer.id, transfer);
    queue.add(transfer);
    return true;
  }

  private boolean isBulk(Destination to, Frame frame) {
    long now = engine.host.nanoTime();
    if (now - countingSince >= engine.cycleNanos) {
      countingSince = now;
      Arrays.fill(recentBytes, 0);
    }
    int slot = (int) Hashing.mix(to.address().hashCode()) & (recentBytes.length - 1);
    recentBytes[slot] =
        Math.min(2 * BULK_BYTES, recentBytes[slot] + Overhead.frameBytes(frame.size));
    return recentBytes[slot] > BULK_BYTES && !engine.self.equals(to.peer());
  }

  /** Whoever has an address gets a record as if it were a peer. */
  private static Peer keyOf(Destination to) {
    return to.peer() != null ? to.peer() : new Peer(0, 0, to.address());
  }

  private List<Flow> flowsTo(Peer peer) {
    PeerState state = all.isEmpty() ? null : engine.peers().find(peer);
    return state == null ? List.of() : state.flows;
  }

  private @Nullable Flow find(Destination to) {
    List<Flow> flows = flowsTo(keyOf(to));
    for (int i = 0; i < flows.size(); i++) {
      if (flows.get(i).to.address().equals(to.address())) {
        return flows.get(i);
      }
    }
    return null;
  }

  private Flow open(Destination to) {
    PeerState state = engine.peers().open(keyOf(to));
    Flow flow = new Flow(engine, this, state, to);
    state.flows = Stream.concat(state.flows.stream(), Stream.of(flow)).toList();
    all.add(flow);
    return flow;
  }

  /** Forgets a flow that is not busy. */
  void close(Flow flow) {
    flow.giveUp(Drop.QUEUE_UNANSWERED);
    flow.peer.flows = flow.peer.flows.stream().filter(other -> other != flow).toList();
    all.remove(flow);
  }

  void closeIdle() {
    all.stream().filter(Flow::hasIdled).toList().forEach(this::close);
  }

  /** Returns whether any of a channel's queues for a peer passes a test. */
  boolean anyQueue(SendQueue channel, Peer to, Predicate<PeerQueue> test) {
    for (Flow flow : flowsTo(to)) {
      PeerQueue queue = flow.findQueue(channel);
      if (queue != null && test.test(queue)) {
        return true;
      }
    }
    return false;
  }

  /** Takes a status or a done, which may be of a mark or of a transfer. */
  void onAnswer(Peer from, Piece answer) {
    Flow.Mark mark = marks.get(answer.transfer());
    Transfer transfer = mark == null ? transfers.get(answer.transfer()) : null;
    if (mark != null && mark.flow().isWith(from)) {
      forget(mark);
      mark.flow().onAnswer(mark);
    } else if (transfer != null) {
      transfer.onAnswer(from, answer);
    }
  }

  /** Returns whether something waits for a peer that answers. */
  boolean isDraining() {
    return all.stream().anyMatch(Flow::isDraining);
  }

  void giveUpAll() {
    all.forEach(flow -> flow.giveUp(Drop.QUEUE_AT_CLOSE));
  }

  long nextId() {
    return nextId++;
  }

  void remember(Flow.Mark mark) {
    marks.put(mark.id(), mark);
  }

  void forget(Flow.Mark mark) {
    marks.remove(mark.id());
  }

  void forget(Transfer transfer) {
    transfers.remove(transfer.id);
  }
}
