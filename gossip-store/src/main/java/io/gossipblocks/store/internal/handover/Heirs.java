package io.gossipblocks.store.internal.handover;

import io.gossipblocks.api.Peer;
import io.gossipblocks.store.internal.history.RingWalk;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.sync.Peers;
import io.gossipblocks.store.internal.sync.SyncMessage.Report;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds a leaver the nodes that stay, however many around it are leaving too. */
final class Heirs {
  private final Local local;
  private final Peers peers;
  private final List<Peer> neighbours;
  private final Set<Peer> found = new LinkedHashSet<>();
  private final Set<Peer> silent = new LinkedHashSet<>();
  private final Set<Peer> beingAsked = new LinkedHashSet<>();
  private final Set<Peer> asked = new LinkedHashSet<>();
  private @Nullable RingWalk walk;
  private boolean anyMayStay;
  private boolean ringIsLeaving;
  private long seekingSince = -1;
  private long polledAt;

  Heirs(Local local, Peers peers) {
    this.local = local;
    this.peers = peers;
    this.neighbours = local.heldRanges().neighbours();
  }

  /** Returns the nodes that were next to this one when it began to leave. */
  List<Peer> neighbours() {
    return neighbours;
  }

  /** Returns whom to offer a span to: those that the ring names for it, then any that will do. */
  Queue<Peer> inLine(List<Peer> named) {
    Set<Peer> line = new LinkedHashSet<>(named);
    line.addAll(found);
    line.addAll(local.heldRanges().neighbours());
    return new ArrayDeque<>(line);
  }

  boolean mayStay(Peer peer) {
    return peer.id() != local.context().self().id()
        && !peers.acquaintances().isLeaving(peer)
        && !peers.storeless().contains(peer);
  }

  /** Returns whether this node is all that there was, or has nothing to wait for others with. */
  boolean wasAlone() {
    return neighbours.isEmpty() && (!local.quorums().isCutOffAlone() || local.index().size() == 0);
  }

  /** Gives the seeds of a lone node with keys a round trip, since one may just have started. */
  void askSeeds(Runnable ifAnyStays, Runnable otherwise) {
    if (local.index().size() == 0 || local.context().seeds().isEmpty()) {
      otherwise.run();
      return;
    }
    peers.inquiries().askSeeds();
    local
        .context()
        .after(
            local.context().timing().roundTrip(),
            () ->
                (peers.acquaintances().seeds().stream().anyMatch(this::mayStay)
                        ? ifAnyStays
                        : otherwise)
                    .run());
  }

  /** Returns whether every node that this one can learn of has said that it is leaving. */
  boolean areNone() {
    return (ringIsLeaving || local.heldRanges().linkedPeers().isEmpty())
        && seekingSince >= 0
        && polledAt - seekingSince >= local.context().timing().roundTrip().toNanos()
        && !neighbours.isEmpty()
        && Stream.of(neighbours, found).flatMap(Collection::stream).noneMatch(this::mayStay)
        && leads().noneMatch(lead -> mayStay(lead) && !silent.contains(lead));
  }

  private Stream<Peer> leads() {
    return Stream.concat(
        Stream.ofNullable(peers.acquaintances().hint()),
        Stream.of(beingAsked, peers.acquaintances().seeds()).flatMap(Collection::stream));
  }

  void add(Peer heir) {
    peers.acquaintances().hint(heir);
    if (found.add(heir)
        && walk != null
        && found.stream().filter(this::mayStay).count() >= local.settings().copies) {
      walk.stop();
      walk = null;
    }
  }

  /**
   * Walks round the ring. That may have broken up around this node, so it asks all it knows too.
   */
  void seek() {
    long now = local.context().nanoTime();
    if (seekingSince >= 0 && now - polledAt < local.context().timing().roundTrip().toNanos()) {
      return;
    }
    seekingSince = seekingSince < 0 ? now : seekingSince;
    polledAt = now;
    asked.clear();
    peers.inquiries().askSeeds();
    Stream.of(neighbours, local.heldRanges().distantPeers(), peers.acquaintances().seeds())
        .flatMap(List::stream)
        .forEach(this::follow);
    follow(peers.acquaintances().hint());
    if (walk == null) {
      anyMayStay = false;
      walk =
          new RingWalk(
              local,
              local.context().self().id(),
              this::visit,
              cameRound -> {
                ringIsLeaving = cameRound && !anyMayStay;
                walk = null;
              });
      walk.proceed();
    }
  }

  private void visit(Peer peer, Runnable done) {
    if (mayStay(peer)) {
      ask(
          peer,
          () -> {
            anyMayStay |= mayStay(peer);
            done.run();
          });
    } else {
      done.run();
    }
  }

  private void follow(@Nullable Peer peer) {
    if (peer != null
        && peer.id() != local.context().self().id()
        && asked.add(peer)
        && beingAsked.add(peer)) {
      ask(peer, () -> beingAsked.remove(peer));
    }
  }

  private void ask(Peer peer, Runnable done) {
    peers
        .inquiries()
        .ask(
            peer,
            List.of(),
            answer -> {
              if (answer == null) {
                silent.add(peer);
              } else if (mayStay(peer)) {
                add(peer);
              } else if (answer instanceof Report report) {
                follow(report.hint());
              }
              done.run();
            });
  }
}
