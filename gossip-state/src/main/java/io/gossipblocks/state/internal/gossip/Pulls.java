package io.gossipblocks.state.internal.gossip;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import io.gossipblocks.api.internal.RangeDescent;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.state.internal.crdt.Fact;
import io.gossipblocks.state.internal.gossip.Message.Answer;
import io.gossipblocks.state.internal.gossip.Message.Compare;
import io.gossipblocks.state.internal.gossip.Message.Listing;
import io.gossipblocks.state.internal.gossip.Message.Parts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Fetches what a peer has and this node lacks, by a {@link RangeDescent}, so that no object has to
 * fit a message.
 *
 * <p>Removals are fetched first and merged last. Whatever overwrote a removed entry was at the peer
 * by then, and so arrives in between: a key never vanishes because it was overwritten.
 */
final class Pulls {
  private static final int WINDOW = 16;

  /** With those from nodes that are leaving. */
  static final int MAX_PULLS = 8;

  /** More than the largest state takes, so that no source can keep a pull going for ever. */
  private static final int MAX_QUESTIONS = 1 << 22;

  private static final Retries UNTIL_FIRST_ANSWER = Retries.doubling(4);

  private final Local local;
  private final Runnable onNews;
  private final Requests<Answer> requests;
  private final Set<Peer> sources = new LinkedHashSet<>();

  Pulls(Local local, Runnable onNews) {
    this.local = local;
    this.onNews = onNews;
    this.requests = new Requests<>(local.context(), MAX_PULLS * WINDOW);
  }

  boolean isIdle() {
    return sources.isEmpty();
  }

  /** Pulls unless so many pulls run, or one from this peer, and tells if it was completed. */
  void start(Peer source, int unlessRunning, Runnable onComplete) {
    if (sources.size() < unlessRunning && !local.replica().isClosed() && sources.add(source)) {
      local.incidents().count("pulls");
      new Pull(source, onComplete).proceed();
    }
  }

  void onAnswer(Answer answer) {
    requests.answer(answer.id(), answer);
  }

  private final class Pull {
    private final Peer source;
    private final Runnable onComplete;
    private final List<List<Fact>> removals = new ArrayList<>();
    private RangeDescent descent = descentInto(Fact.REMOVALS);
    private boolean hasRemovals;
    private int answers;
    private int outstanding;
    private boolean hasFailed;

    Pull(Peer source, Runnable onComplete) {
      this.source = source;
      this.onComplete = onComplete;
    }

    void proceed() {
      hasFailed |= local.replica().isClosed();
      if (outstanding == 0 && !descent.hasNext() && !hasRemovals) {
        hasRemovals = true;
        descent = descentInto(Fact.VALUES);
      }
      while (!hasFailed && outstanding < WINDOW && descent.hasNext()) {
        ask(descent.next());
      }
      if (outstanding == 0) {
        sources.remove(source);
        if (!hasFailed) {
          removals.forEach(this::merge);
          onComplete.run();
        }
      }
    }

    private RangeDescent descentInto(Span span) {
      return new RangeDescent(part -> local.facts().tally(part), List.of(span));
    }

    /** One silent question loses the removals, so a source that has answered gets patience. */
    private void ask(Span span) {
      outstanding++;
      Duration deadline = local.context().timing().deadline();
      requests.ask(
          local.channel(),
          source,
          answers == 0 ? UNTIL_FIRST_ANSWER.within(deadline) : Retries.until(deadline),
          id ->
              new Compare(id, span, local.facts().tally(span).digest(), local.replica().horizon()),
          answer -> stepDone(take(span, answer) && ++answers < MAX_QUESTIONS),
          () -> stepDone(false));
    }

    private boolean take(Span span, Answer answer) {
      if (!(answer instanceof Listing listing)) {
        return answer instanceof Parts parts && descent.descend(span, parts.digests());
      }
      List<Fact> facts = local.incoming(listing.facts());
      if (hasRemovals) {
        merge(facts);
      } else {
        removals.add(facts.stream().filter(local.replica().table()::isNews).toList());
      }
      return true;
    }

    private void merge(List<Fact> facts) {
      if (local.replica().merge(facts, false)) {
        onNews.run();
      }
    }

    private void stepDone(boolean hasSucceeded) {
      outstanding--;
      hasFailed |= !hasSucceeded;
      proceed();
    }
  }
}
