package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Channel.Reply;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.sampling.internal.broadcast.Buffer.Held;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Graft;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Prune;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Push;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The parent's end of the links of {@link Plumtree}. Each child has a queue of its own, which is
 * sent as its channel has room, so a slow one holds up no other. What waits leaves in batches.
 */
final class Children {
  private static final int LEASE_CYCLES = 4;
  private static final int MUCH_BYTES = 128 << 10;

  private final class Child {

    final long edge;
    final long from;
    final Queue<Held> queue = new ArrayDeque<>(2);
    Reply<Rumour> way;

    long renewedAt;
    long queuedBytes;
    @Nullable Subscription waiting;

    Child(Graft graft, Reply<Rumour> way) {

      this.edge = graft.edge();
      this.from = graft.from();

      this.way = way;
    }

    void add(Held held) {
      dropGone();
      if (held.batch.ids().last() >= from) {
        queue.add(held);
        queuedBytes += held.batch.weight();
      }
    }

    void send() {
      long now = out.context.nanoTime();
      buffer.expire(now);
      for (dropGone(); waiting == null && !queue.isEmpty(); dropGone()) {
        if (out.channel.hasRoom(way.to())) {
          // What is refused all the same is repaired like what is lost.
          way.send(new Push(edge, parcel(now)));
        } else {
          waiting = out.channel.whenRoom(way.to(), this::resume);
        }
      }
    }

    private void resume() {
      waiting = null;
      send();
    }

    private List<Batch> parcel(long now) {
      List<Batch> batches = new ArrayList<>();
      int room = out.parcelBytes();
      do {
        Held held = take();
        room -= held.batch.weight();
        batches.add(held.at(now).within(held.batch.ids().part(from, Long.MAX_VALUE)));
        dropGone();
      } while (!queue.isEmpty() && queue.element().batch.weight() <= room);
      return batches;
    }

    private void dropGone() {
      while (!queue.isEmpty() && queue.element().isGone) {
        take();
      }
    }

    private Held take() {
      Held held = queue.remove();
      queuedBytes -= held.batch.weight();
      return held;
    }

    void stop() {
      if (waiting != null) {
        waiting.close();
      }
    }
  }

  private final BroadcastChannel out;
  private final Buffer buffer;
  private final Map<Source, List<Child>> bySource = new LinkedHashMap<>(2);

  Children(BroadcastChannel out, Buffer buffer) {
    this.out = out;
    this.buffer = buffer;
  }

  /** Adopts the sender or renews its lease, or refuses it if there are enough. */
  void onGraft(Peer from, Graft graft, long now) {
    Source source = graft.source();
    drop(source, child -> child.way.to().id() == from.id() && child.edge != graft.edge());
    Child child = find(source, from);
    if (child == null) {
      Range all = source.all();
      if (of(source).size() >= out.settings.fanout
          || (bySource.size() >= Plumtree.MAX_SOURCES && !bySource.containsKey(source))
          || graft.from() < all.first()
          || graft.from() > all.last()) {
        out.channel.reply(new Prune(source, graft.edge()));
        return;
      }
      child = new Child(graft, out.channel.replyLater());
      bySource.computeIfAbsent(source, key -> new ArrayList<>(2)).add(child);
      buffer.overlapping(all.part(graft.from(), all.last()), now).forEach(child::add);
    }
    child.way = out.channel.replyLater();

    child.renewedAt = now;
    child.send();
  }

  void onPrune(Peer from, Prune prune) {
    drop(prune.source(), child -> child.way.to().equals(from) && child.edge == prune.edge());
  }

  /** Queues a batch for its source's children, until {@link #send}. */
  void add(Held held) {
    of(held.batch.source()).forEach(child -> child.add(held));
  }

  void send(Source source) {
    of(source).forEach(Child::send);
  }

  boolean isChild(Source source, Peer peer) {
    return find(source, peer) != null;
  }

  int count(Source source) {
    return of(source).size();
  }

  /** Returns whether more than one child, and more than a quarter of them, have much waiting. */
  boolean areBehind(Source source) {
    int behind = 0;
    for (Child child : of(source)) {
      behind += child.queuedBytes > MUCH_BYTES ? 1 : 0;
    }
    return behind > Math.max(1, count(source) / 4);
  }

  void expire(long now) {
    for (Source source : List.copyOf(bySource.keySet())) {
      drop(source, child -> now - child.renewedAt > LEASE_CYCLES * out.cycle());
    }
  }

  /** Tells all to look for another parent. */
  void dismiss() {
    for (Source source : List.copyOf(bySource.keySet())) {
      of(source).forEach(child -> child.way.send(new Prune(source, child.edge)));
      drop(source, child -> true);
    }
  }

  private List<Child> of(Source source) {
    return bySource.getOrDefault(source, List.of());
  }

  private @Nullable Child find(Source source, Peer peer) {
    for (Child child : of(source)) {
      if (child.way.to().equals(peer)) {
        return child;
      }
    }
    return null;
  }

  private void drop(Source source, Predicate<Child> which) {
    List<Child> children = bySource.get(source);
    if (children != null) {
      children.stream().filter(which).forEach(Child::stop);
      if (children.removeIf(which) && children.isEmpty()) {
        bySource.remove(source);
      }
    }
  }
}
