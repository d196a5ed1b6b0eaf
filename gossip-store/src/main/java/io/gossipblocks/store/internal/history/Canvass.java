package io.gossipblocks.store.internal.history;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.copies.Countdown;
import io.gossipblocks.store.internal.entry.Spans;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.sync.Inquiries;
import io.gossipblocks.store.internal.sync.Pulls;
import io.gossipblocks.store.internal.sync.SyncMessage.Answer;
import io.gossipblocks.store.internal.sync.SyncMessage.Holding;
import io.gossipblocks.store.internal.sync.SyncMessage.Horizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Report;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Asks some nodes what they have of a span, and pulls from each that has something else. */
final class Canvass {
  private final Local local;
  private final Inquiries inquiries;
  private final Pulls pulls;
  private final List<Peer> sources;
  private final Runnable then;
  private final Map<Peer, Answer> answers = new LinkedHashMap<>();
  private final Set<Peer> pulled = new LinkedHashSet<>();
  private Span span;

  Canvass(
      Local local, Inquiries inquiries, Pulls pulls, Span span, List<Peer> sources, Runnable then) {
    this.local = local;
    this.inquiries = inquiries;
    this.pulls = pulls;
    this.span = span;
    this.sources = sources;
    this.then = then;
  }

  void start() {
    answers.clear();
    Countdown all = new Countdown(sources.size() + 1, any -> onAnswered());
    for (Peer source : sources) {
      inquiries.ask(
          source,
          List.of(span),
          answer -> {
            if (answer instanceof Horizon || holdingIn(answer) != null) {
              answers.put(source, answer);
            }
            all.accept(true);
          });
    }
    all.accept(true);
  }

  /** Returns the span, or its beginning if a history was too broken up for one message. */
  Span span() {
    return span;
  }

  boolean hasAnswered(Peer source) {
    return answers.containsKey(source);
  }

  /** Returns whether this node has all that the source had. */
  boolean hasPulled(Peer source) {
    return pulled.contains(source);
  }

  @Nullable Holding holdingOf(Peer source) {
    return holdingIn(answers.get(source));
  }

  private @Nullable Holding holdingIn(@Nullable Answer answer) {
    Holding holding = answer instanceof Report report ? report.holding() : null;
    return holding != null && holding.summary().span().first() == span.first() ? holding : null;
  }

  private void onAnswered() {
    long last = span.last();
    for (Peer source : sources) {
      Holding holding = holdingOf(source);
      last = holding == null ? last : Math.min(last, holding.summary().span().last());
    }
    if (last < span.last()) {
      span = new Span(span.first(), last);
      start();
    } else {
      pullFrom(0);
    }
  }

  /** One by one, so that an entry that several have is fetched once. */
  private void pullFrom(int first) {
    for (int i = first; i < sources.size() && local.heldRanges().held().covers(span); i++) {
      Peer source = sources.get(i);
      Holding holding = holdingOf(source);
      long digest = holding == null ? 0 : holding.summary().digest();
      if (holding != null && (digest == 0 || digest == local.index().tally(span).digest())) {
        pulled.add(source);
      } else if (hasAnswered(source)) {
        int next = i + 1;
        pulls.pull(source, span, complete -> confirm(source, complete, () -> pullFrom(next)));
        return;
      }
    }
    then.run();
  }

  /** A source that has passed the history on meanwhile may have dropped entries before the pull. */
  private void confirm(Peer source, boolean complete, Runnable next) {
    Holding before = holdingOf(source);
    if (!complete || before == null || before.carried().isEmpty()) {
      if (complete) {
        pulled.add(source);
      }
      next.run();
      return;
    }
    inquiries.ask(
        source,
        List.of(span),
        answer -> {
          Holding after = holdingIn(answer);
          Spans still = new Spans();
          if (after != null) {
            after.carried().forEach(piece -> still.add(piece.span()));
          }
          if (before.carried().stream().allMatch(piece -> still.covers(piece.span()))) {
            pulled.add(source);
          }
          next.run();
        });
  }
}
