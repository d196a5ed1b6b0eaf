package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Fetch;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Supply;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Want;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Asks for missing payloads, each from one announcer at a time. */
final class Fetches {
  private static final int AT_ONCE = 4;
  private static final int MOST_IDS = 256;
  private static final int MOST_WANTS = 64;

  private static final class Asked {
    final Lead lead;
    final List<Range> ids;
    long request;

    Asked(Lead lead, List<Range> ids) {
      this.lead = lead;
      this.ids = ids;
    }
  }

  private final BroadcastChannel out;
  private final History history;
  private final BiConsumer<Source, Lead> onEnd;
  private final Requests<Boolean> requests;
  private final Map<Source, List<Asked>> bySource = new HashMap<>(2);
  private final IdSet claimed = new IdSet();
  private int atOnce = AT_ONCE;
  private int idsAtOnce = MOST_IDS;

  /** Makes a table that tells of each request's end, with the lead that it followed. */
  Fetches(BroadcastChannel out, History history, BiConsumer<Source, Lead> onEnd) {
    this.out = out;
    this.history = history;
    this.onEnd = onEnd;
    this.requests = new Requests<>(out.context, Plumtree.MAX_SOURCES);
  }

  /** Asks for as many of these ids as it may now, unless they have been asked for. */
  void ask(Source source, Lead lead, List<Range> missing) {
    Deque<Range> left = new ArrayDeque<>(claimed.missing(missing));
    while (!left.isEmpty() && of(source).size() < atOnce) {
      Asked asked = new Asked(lead, take(left, lead.isSingly ? MOST_WANTS : idsAtOnce));

      if (!requests.askWith(
          out.channel,
          lead.way.to(),
          patienceWith(lead),
          (id, attempt) -> attempt > 0 || send(asked, id),
          answered -> end(source, asked, true),
          () -> end(source, asked, false))) {
        return;
      }
      asked.ids.forEach(claimed::add);
      bySource.computeIfAbsent(source, key -> new ArrayList<>(1)).add(asked);
    }
  }

  /** Learns that a supply has been taken in. */
  void onSupply(Supply supply) {
    requests.answer(supply.request(), true);
  }

  /** Learns that a single payload has been taken in, which may be the last of some wants. */
  void onPayload(Source source) {
    for (Asked asked : List.copyOf(of(source))) {
      if (asked.lead.isSingly && unseen(asked) == 0) {
        requests.answer(asked.request, true);
      }
    }
  }

  /** Returns the highest sequence number of a source that has been asked for, or -1. */
  long highest(Source source) {
    return claimed.highest(source);
  }

  boolean awaits(Source source, long request) {
    return of(source).stream().anyMatch(asked -> asked.request == request);
  }

  boolean isAsking(Source source) {
    return bySource.containsKey(source);
  }

  /** Returns a number that this node has never used for a request or a link. */
  long newId() {
    return requests.newId();
  }

  /**
   * Asks once, since another announcer is the better second try, but waits longer while pieces
   * come.
   */
  private Retries patienceWith(Lead lead) {
    int failures = lead.failures;
    return (attempt, timeout, elapsed) ->
        attempt == 0 || (attempt == 1 && out.channel.isUnderway(lead.way.to()))
            ? timeout.multipliedBy(1L + failures)
            : Duration.ZERO;
  }

  private boolean send(Asked asked, long request) {
    asked.request = request;
    if (!asked.lead.isSingly) {
      return asked.lead.way.send(new Fetch(request, asked.ids));
    }
    boolean queued = false;
    for (Range range : asked.ids) {
      for (int i = 0; i < range.count(); i++) {
        queued |= asked.lead.way.send(new Want(range.part(range.first() + i, range.first() + i)));
      }
    }
    return queued;
  }

  private void end(Source source, Asked asked, boolean isAnswered) {
    asked.ids.forEach(claimed::remove);
    List<Asked> open = of(source);
    if (open.remove(asked) && open.isEmpty()) {
      bySource.remove(source);
    }
    long count = asked.ids.stream().mapToLong(Range::count).sum();
    long got = count - unseen(asked);
    // Silence may mean that this node's link is full, and more requests would only fill it further.
    atOnce = isAnswered ? Math.min(AT_ONCE, atOnce + 1) : 1;
    if (got > 0) {
      asked.lead.failures = 0;
      // Ids beyond what one answer holds would only be kept from the next request.
      idsAtOnce = (int) Math.min(MOST_IDS, got < count ? got : 2L * idsAtOnce);
    } else if (isAnswered) {
      asked.ids.forEach(asked.lead.ids::remove);
    } else {
      asked.lead.failures++;
      out.context.peerStates().ping(asked.lead.way.to()); // It may only be far.
    }
    onEnd.accept(source, asked.lead);
  }

  private long unseen(Asked asked) {
    return asked.ids.stream()
        .flatMap(range -> history.unseen(range).stream())
        .mapToLong(Range::count)
        .sum();
  }

  private static List<Range> take(Deque<Range> left, int most) {
    List<Range> taken = new ArrayList<>();
    for (long room = most; room > 0 && !left.isEmpty() && taken.size() < Fetch.MAX_RANGES; ) {
      Range range = left.remove();
      Range head = range.head(room);
      if (head.last() < range.last()) {
        left.addFirst(range.part(head.last() + 1, range.last()));
      }
      taken.add(head);
      room -= head.count();
    }
    return List.copyOf(taken);
  }

  private List<Asked> of(Source source) {
    return bySource.getOrDefault(source, List.of());
  }
}
