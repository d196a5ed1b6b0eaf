package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.sync.SyncMessage.AskHorizon;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the nodes that run the router without this store: they answer, but never the store. */
public final class Storeless {
  private static final Logger LOG = LoggerFactory.getLogger(Storeless.class);
  private static final int PROBES = 3;
  private static final int MAX_SUSPECTS = 1024;
  private static final int REMEMBERED_CYCLES = 100;

  private static final int LONG_SILENCE_CYCLES = 60;

  private final class Suspect {
    final long since = context.nanoTime();
    boolean isProven;
    boolean isProbed;
    long probedAt;
  }

  private final Local local;
  private final ProtocolContext context;
  private final SyncChannel channel;
  private final BoundedCache<Peer, Suspect> suspects;
  private final Warnings warnings = new Warnings();
  private boolean anySuspected;

  public Storeless(Local local, SyncChannel channel) {
    this.local = local;
    this.context = local.context();
    this.channel = channel;
    this.suspects =
        new BoundedCache<>(MAX_SUSPECTS, context.timing().cycle().multipliedBy(REMEMBERED_CYCLES));
  }

  /** Returns whether the peer is known to have no such store, and asks it again now and then. */
  public boolean contains(Peer peer) {
    Suspect suspect = anySuspected ? suspects.get(peer, context.nanoTime()) : null;
    if (suspect == null || !suspect.isProven) {
      return false;
    }
    suspect(peer);
    return true;
  }

  /** Returns whether its store has said nothing for so long that overload is no likely cause. */
  public boolean hasLongBeenSilent(Peer peer) {
    long now = context.nanoTime();
    Suspect suspect = suspects.get(peer, now);
    return suspect != null
        && now - suspect.since >= LONG_SILENCE_CYCLES * context.timing().cycle().toNanos();
  }

  /** Looks into a peer that has left a request unanswered. */
  public void suspect(Peer peer) {
    long now = context.nanoTime();
    Suspect known = suspects.get(peer, now);
    if (known == null
        || (!known.isProbed && now - known.probedAt >= context.timing().cycle().toNanos())) {
      Suspect suspect = known != null ? known : new Suspect();
      suspect.isProbed = true;
      suspects.put(peer, suspect, now);
      anySuspected = true;
      context.peerStates().watch(peer);
      probe(peer, suspect, suspect.isProven ? 1 : PROBES);
    }
  }

  public void heardFrom(Peer peer) {
    if (anySuspected) {
      suspects.remove(peer);
      anySuspected = suspects.size(context.nanoTime()) > 0;
    }
  }

  private void probe(Peer peer, Suspect suspect, int left) {
    suspect.probedAt = context.nanoTime();
    context.peerStates().ping(peer);
    channel.ask(peer, AskHorizon::new, answer -> {}, () -> onSilence(peer, suspect, left - 1));
  }

  @SuppressWarnings("ReferenceEquality") // Another is a later suspicion, with probes of its own.
  private void onSilence(Peer peer, Suspect suspect, int left) {
    if (suspects.get(peer, context.nanoTime()) != suspect) {
      return;
    }
    boolean answersOtherwise = context.peerStates().hasAnsweredSince(peer, suspect.probedAt);
    if (left > 0 && answersOtherwise) {
      probe(peer, suspect, left);
      return;
    }
    suspect.isProbed = false;
    if (answersOtherwise && !suspect.isProven) {
      context.counter("store.holders-without-store").increment();
      if (warnings.isDue(peer.hexId(), context.nanoTime())) {
        LOG.warn(
            "{} runs the router without the store '{}', so its keys have a copy less. Install the store on every node of the ring",
            peer,
            local.settings().name);
      }
    }
    suspect.isProven = answersOtherwise;
  }
}
