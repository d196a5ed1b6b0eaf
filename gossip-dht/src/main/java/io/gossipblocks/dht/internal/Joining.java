package io.gossipblocks.dht.internal;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.dht.internal.message.Calls;
import io.gossipblocks.dht.internal.message.Message.Route;
import io.gossipblocks.dht.internal.message.RoutedRequest;
import io.gossipblocks.dht.internal.message.RoutedRequest.Purpose;
import io.gossipblocks.dht.internal.neighbours.Stabilisation;
import io.gossipblocks.dht.internal.ring.DhtSettings;
import io.gossipblocks.dht.internal.ring.Member;
import io.gossipblocks.dht.internal.ring.Ring;
import io.gossipblocks.dht.internal.ring.VirtualNode;
import io.gossipblocks.dht.internal.routing.LongLinks;
import io.gossipblocks.overlay.PeerSorter;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Finds a node its first neighbours. It asks the ring, through a sampled peer, to meet it at its
 * id. If no ring answers, this is a cold start, and T-Man sorts the nodes. Asking again now and
 * then merges rings after a partition, and undoes a ring that winds twice.
 */
final class Joining {
  private static final int CYCLES_BEFORE_SORTING = 2;
  private static final int STABLE_CYCLES = 2;
  private static final int MAX_SORTING_CYCLES = 30;
  private static final int CYCLES_BETWEEN_MEETINGS = 30;

  /** How long T-Man's view is kept for slower nodes after its last use. */
  private static final int LINGER_CYCLES = 5;

  private enum Phase {
    ASKING,
    SORTING,
    DONE
  }

  private final ProtocolContext context;
  private final DhtSettings settings;
  private final PeerSampler peers;
  private final Calls calls;
  private final Stabilisation stabilisation;
  private final List<LongLinks> tables;
  private final PeerSorter sorter;
  private Phase phase = Phase.ASKING;
  private List<Member> nearest = List.of();
  private int cycles;
  private int stable;
  private int linger;

  Joining(
      ProtocolContext context,
      DhtSettings settings,
      Calls calls,
      Stabilisation stabilisation,
      List<LongLinks> tables) {
    this.context = context;
    this.settings = settings;
    this.peers = settings.peers;
    this.calls = calls;
    this.stabilisation = stabilisation;
    this.tables = tables;
    RankingFunction<Peer> ring =
        RankingFunction.ring((a, b) -> Long.compareUnsigned(a.id(), b.id()));
    this.sorter = PeerSorter.open(context, "dht-tman/" + settings.name, peers, ring, new Hooks());
  }

  void start() {
    context.whenDone(peers.ready(), ready -> peers.sample().ifPresent(this::meet), closed -> {});
  }

  /** Returns the nearest nodes that T-Man has found, while it runs. */
  List<Member> nearest() {
    return nearest;
  }

  boolean isSorting() {
    return phase == Phase.SORTING;
  }

  boolean mayStandAlone() {
    return !context.expectsPeers() && (phase == Phase.DONE || peers.view().isEmpty());
  }

  void onCycle() {
    Ring ring = stabilisation.ring();
    boolean alone = ring.members().isEmpty();
    if (linger > 0 && --linger == 0) {
      sorter.clear();
    }
    Peer sampled = peers.sample().orElse(null);

    if (phase == Phase.ASKING && (!alone || ring.isSettled())) {
      phase = Phase.DONE;
    } else if (phase == Phase.ASKING && sampled != null && ++cycles > CYCLES_BEFORE_SORTING) {
      phase = Phase.SORTING;
    }
    if (phase == Phase.SORTING) {
      sort();
    } else if (sampled != null) {
      if (alone || context.random().nextInt(CYCLES_BETWEEN_MEETINGS) == 0) {
        meet(sampled);
      }
      if (phase == Phase.DONE) {
        stabilisation.greet(sampled);
      }
    }
  }

  /** The first hop is not acknowledged: a sampled peer need not be part of the ring. */
  private void meet(Peer via) {
    RandomGenerator random = context.random();
    VirtualNode self = new VirtualNode(context.self(), random.nextInt(settings.positions));
    RoutedRequest request = RoutedRequest.once(Purpose.MEET, self, self.position(), random);
    calls.send(via, new Route(Calls.NO_REQUEST, 1, request));
  }

  private void sort() {
    linger = LINGER_CYCLES;
    List<Member> found =
        sorter.best(2 * settings.shortLinks).stream().map(peer -> new Member(peer, 1)).toList();
    stable = found.equals(nearest) ? stable + 1 : 0;
    if (stable < STABLE_CYCLES && ++cycles < MAX_SORTING_CYCLES) {
      nearest = found;
      sorter.step();
    } else {
      phase = Phase.DONE;
      nearest = List.of();
      stabilisation.introduce(found);
    }
  }

  private final class Hooks implements PeerSorter.Hooks {
    @Override
    public void onMet(Peer peer) {
      linger = LINGER_CYCLES;
      if (phase == Phase.SORTING) {
        tables.get(0).met(peer);
      }
    }

    @Override
    public List<Peer> extrasFor(Peer partner) {
      return tables.get(0).usefulTo(partner);
    }
  }
}
