package io.gossipblocks.overlay.internal.slicing;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.overlay.internal.slicing.Message.News;
import io.gossipblocks.overlay.internal.slicing.Message.Sighting;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The freshest values and numbers heard of other nodes, among which partners are chosen. */
final class Sightings {
  private static final int KEPT = 24;
  private static final int SENT = 12;
  private static final int TICKS_PER_CYCLE = 16;
  private static final int MAX_AGE = 255;

  private record Seen(Peer peer, double value, int number, long at) {}

  private final ProtocolContext context;
  private final long tick;
  private final List<Seen> freshestFirst = new ArrayList<>();

  Sightings(ProtocolContext context) {
    this.context = context;
    this.tick = context.timing().cycle().toNanos() / TICKS_PER_CYCLE;
  }

  /** Returns whether two nodes' numbers are against the order of their values and ids. */
  static boolean areMisordered(
      double value, long id, int number, double otherValue, long otherId, int otherNumber) {
    boolean isBefore =
        value == otherValue ? Long.compareUnsigned(id, otherId) < 0 : value < otherValue;
    return isBefore ? number > otherNumber : number < otherNumber;
  }

  List<Sighting> freshest() {
    long now = context.nanoTime();
    freshestFirst.removeIf(seen -> (now - seen.at) / tick >= MAX_AGE);
    List<Sighting> freshest = new ArrayList<>(SENT);
    for (Seen seen : freshestFirst.subList(0, Math.min(SENT, freshestFirst.size()))) {
      int age = (int) ((now - seen.at) / tick + 1);
      freshest.add(new Sighting(seen.peer, seen.value, seen.number, age));
    }
    return freshest;
  }

  void merge(Peer from, News news) {
    long now = context.nanoTime();
    keep(new Seen(from, news.value(), news.number(), now));
    for (Sighting other : news.others()) {
      keep(new Seen(other.peer(), other.value(), other.number(), now - other.age() * tick));
    }
    freshestFirst.sort(Comparator.comparingLong(seen -> -seen.at));
    freshestFirst.subList(Math.min(KEPT, freshestFirst.size()), freshestFirst.size()).clear();
  }

  /** Removes and returns the node whose number looks furthest out of order with this node's. */
  Optional<Peer> takeMostMisordered(double value, int number) {
    long id = context.self().id();
    Optional<Seen> worst =
        freshestFirst.stream()
            .filter(it -> areMisordered(value, id, number, it.value, it.peer.id(), it.number))
            .max(Comparator.comparingInt(it -> Math.abs(it.number - number)));
    worst.ifPresent(freshestFirst::remove);
    return worst.map(Seen::peer);
  }

  void clear() {
    freshestFirst.clear();
  }

  private void keep(Seen seen) {
    for (int i = 0; i < freshestFirst.size(); i++) {
      if (freshestFirst.get(i).peer.id() == seen.peer.id()) {
        if (freshestFirst.get(i).at < seen.at) {
          freshestFirst.set(i, seen);
        }
        return;
      }
    }
    if (seen.peer.id() != context.self().id()) {
      freshestFirst.add(seen);
    }
  }
}
