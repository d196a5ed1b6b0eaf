package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.StoreSettings;
import io.gossipblocks.store.internal.sync.SyncMessage.Answer;
import io.gossipblocks.store.internal.sync.SyncMessage.Holding;
import io.gossipblocks.store.internal.sync.SyncMessage.Horizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Inquiry;
import io.gossipblocks.store.internal.sync.SyncMessage.Report;
import io.gossipblocks.store.internal.sync.SyncMessage.Setup;
import io.gossipblocks.store.internal.sync.SyncMessage.Standing;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks peers how their stores stand, and answers them. */
public final class Inquiries {
  /** The id of a question to a seed, which nothing waits for. */
  private static final long UNAWAITED = Long.MAX_VALUE;

  private static final int SEEDS_PER_CYCLE = 3;
  private static final Logger LOG = LoggerFactory.getLogger(Inquiries.class);

  private final Local local;
  private final SyncChannel channel;
  private final Acquaintances acquaintances;
  private final Storeless storeless;
  private final Suspension suspension;
  private final Setup setup;
  private final Warnings warnings = new Warnings();

  public Inquiries(
      Local local,
      SyncChannel channel,
      Acquaintances acquaintances,
      Storeless storeless,
      Suspension suspension) {
    this.local = local;
    this.channel = channel;
    this.acquaintances = acquaintances;
    this.storeless = storeless;
    this.suspension = suspension;
    StoreSettings own = local.settings();
    this.setup = new Setup(own.copies, own.writers(), own.readers(), own.retention);
  }

  /**
   * Gives {@code then} a {@link Report}, a {@link Horizon} from a node of release 0.1.0, another
   * answer from one that has not read its storage, or null after silence.
   */
  public void ask(Peer peer, List<Span> spans, Consumer<@Nullable Answer> then) {
    if (local.placements().isAway(peer)) {
      local.context().submit(() -> then.accept(null));
      return;
    }
    long askedAt = local.clock().millis();
    channel.ask(
        peer,
        id -> new Inquiry(id, local.heldRanges().isLeaving(), spans),
        answer -> {
          learn(peer, answer);
          if (answer instanceof Report report) {
            suspension.compareClocks(peer, report, askedAt);
          }
          then.accept(answer);
        },
        () -> {
          storeless.suspect(peer);
          then.accept(null);
        });
  }

  /** Asks some seeds, which know of the store even if this node's part of the ring does not. */
  public void askSeeds() {
    List<Address> seeds = local.context().seeds();
    int first = seeds.size() > SEEDS_PER_CYCLE ? local.context().random().nextInt(seeds.size()) : 0;
    for (int i = 0; i < Math.min(SEEDS_PER_CYCLE, seeds.size()); i++) {
      channel.send(
          seeds.get((first + i) % seeds.size()),
          new Inquiry(UNAWAITED, local.heldRanges().isLeaving(), List.of()));
    }
  }

  /** Takes any answer, and learns from it if it is a seed's. */
  public void onAnswer(Peer from, Answer answer) {
    if (answer.id() == UNAWAITED) {
      learn(from, answer);
      if (answer instanceof Report report && report.standing() != Standing.LEAVING) {
        acquaintances.noteSeed(from);
      }
    }
  }

  public Report report(Peer to, Inquiry inquiry, boolean mayServe) {
    acquaintances.noteLeaving(to, inquiry.leaving());

    List<Span> spans = inquiry.spans();
    long kept = 0;
    for (int i = 0; i < spans.size(); i++) {
      kept |= local.lineage().firstKept(spans.get(i)).isPresent() ? 1L << i : 0;
    }
    return new Report(
        inquiry.id(),
        standing(mayServe),
        local.lineage().isFounded(),
        local.copies().notes().fromOldRelease,
        Entry.bounded(local.clock().millis()),
        acquaintances.hint(),
        kept,
        spans.size() == 1 ? holding(local.lineage().describable(spans.get(0))) : null,
        setup);
  }

  private Holding holding(Span span) {
    boolean serves = !local.heldRanges().isLeaving() && local.heldRanges().held().overlaps(span);
    return new Holding(
        new Summary(span, local.index().tally(span).digest()),
        serves,
        local.lineage().within(span));
  }

  private Standing standing(boolean mayServe) {
    if (local.heldRanges().isLeaving()) {
      return Standing.LEAVING;
    }
    if (local.clock().isInDoubt()) {
      return Standing.WAKING;
    }
    return mayServe && !local.heldRanges().held().isEmpty() ? Standing.SERVING : Standing.STARTING;
  }

  private void learn(Peer from, Answer answer) {
    if (answer instanceof Horizon || (answer instanceof Report report && report.fromOldRelease())) {
      acquaintances.noteOldRelease();
      local.lineage().noteFounded();
    }
    if (answer instanceof Report report) {
      acquaintances.noteLeaving(from, report.standing() == Standing.LEAVING);
      if (!report.setup().equals(setup)) {
        warnOfSettings(from, report.setup());
      }
      if (report.founded()) {
        local.lineage().noteFounded();
      }
    }
  }

  private void warnOfSettings(Peer peer, Setup theirs) {
    local.context().counter("store.other-settings").increment();
    if (warnings.isDue(theirs.toString(), local.context().nanoTime())) {
      LOG.warn(
          "{} runs the store '{}' with {}, and this node with {}. Reads can miss writes until all nodes have the same",
          peer,
          local.settings().name,
          theirs,
          setup);
    }
  }
}
