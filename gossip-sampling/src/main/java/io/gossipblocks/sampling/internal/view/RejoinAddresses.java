package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.ProtocolContext;
import java.util.ArrayList;
import java.util.List;

/**
 * The ways into the rest of the cluster that do not depend on the view: the seeds, and the
 * addresses of the last few peers that were lost. No node can tell that it is on an island, so each
 * tries them slowly and for ever.
 */
final class RejoinAddresses {
  private static final int MAX_LOST = 8;
  private static final int SEEDS_AT_ONCE = 3;
  private static final int SHORTEST_MEAN_WAIT = 8;

  private final ProtocolContext context;
  private List<Address> lost = List.of();
  private int turn;
  private int wait;
  private int longestWait = Integer.MAX_VALUE;

  RejoinAddresses(ProtocolContext context) {
    this.context = context;
    this.turn = context.random().nextInt(1 << 20);
  }

  void lose(Address address) {
    List<Address> next = new ArrayList<>(lost);
    next.remove(address);
    next.add(0, address);
    lost = List.copyOf(next.subList(0, Math.min(MAX_LOST, next.size())));
  }

  void find(Address address) {
    if (lost.contains(address)) {
      lost = lost.stream().filter(other -> !other.equals(address)).toList();
    }
  }

  /** Returns whom to ask while the view is empty. */
  List<Address> toJoin() {
    // Those who join together may form an island, so their first probes come soon.
    wait = 0;
    longestWait = 2;
    return next(SEEDS_AT_ONCE);
  }

  /** Returns whom to probe in this cycle: mostly nobody. */
  List<Address> toProbe(int viewSize) {
    // An island has more nodes than their views have entries, so it probes every other cycle.
    int limit = 2 * Math.max(SHORTEST_MEAN_WAIT, 2 * viewSize);
    if (wait == 0 || wait > limit) {
      wait = 1 + context.random().nextInt(Math.min(limit, longestWait));
      longestWait = (int) Math.min(Integer.MAX_VALUE, 3L * longestWait);
    }
    return --wait == 0 ? next(1) : List.of();
  }

  /** Takes seeds and lost peers in turn, so that the dead among them cannot hide the living. */
  private List<Address> next(int seedCount) {
    List<Address> seeds = context.seeds();
    List<Address> chosen = new ArrayList<>();
    turn++;
    for (int i = 0; i < Math.min(seedCount, seeds.size()); i++) {
      chosen.add(seeds.get(Math.floorMod((long) turn * seedCount + i, seeds.size())));
    }
    if (!lost.isEmpty()) {
      Address address = lost.get(Math.floorMod(turn, lost.size()));
      if (!chosen.contains(address)) {
        chosen.add(address);
      }
    }
    return chosen;
  }
}
