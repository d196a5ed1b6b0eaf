package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.overlay.Buddy;
import io.gossipblocks.overlay.Preferences;
import io.gossipblocks.overlay.Recommendation;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * Collaborative filtering over one user's buddies. A prediction is the user's mean rating, plus the
 * buddies' deviations from their own means, weighted by similarity. It stays on the scale from
 * lowest to highest.
 *
 * <p>Source: Resnick, Iacovou, Suchak, Bergstrom and Riedl, "GroupLens: An open architecture for
 * collaborative filtering of netnews" (1994).
 */
record CollaborativeFiltering(
    Preferences mine, List<Buddy> buddies, double lowest, double highest) {
  private record Item(String item, double rating, int raters, double support)
      implements Recommendation {}

  private static final Comparator<Item> BEST_FIRST =
      Comparator.comparingDouble(Item::rating)
          .thenComparingDouble(Item::support)
          .reversed()
          .thenComparing(Item::item);

  /** What the buddies say of one item. */
  private static final class Votes {
    double deviations;
    double weights;
    double support;
    int raters;

    void add(Buddy buddy, double rating) {
      deviations += buddy.similarity() * (rating - buddy.preferences().mean());
      weights += Math.abs(buddy.similarity());
      support += buddy.similarity();
      raters++;
    }
  }

  OptionalDouble predict(String item) {
    Votes votes = new Votes();
    for (Buddy buddy : buddies) {
      buddy.preferences().rating(item).ifPresent(rating -> votes.add(buddy, rating));
    }
    return mine.size() == 0 ? OptionalDouble.empty() : OptionalDouble.of(rating(votes));
  }

  List<Recommendation> top(int count) {
    Map<String, Votes> byItem = new LinkedHashMap<>();
    for (Buddy buddy : mine.size() == 0 ? List.<Buddy>of() : buddies) {
      buddy
          .preferences()
          .ratings()
          .forEach(
              (item, rating) -> byItem.computeIfAbsent(item, it -> new Votes()).add(buddy, rating));
    }
    return byItem.entrySet().stream()
        .filter(each -> mine.rating(each.getKey()).isEmpty())
        .map(each -> item(each.getKey(), each.getValue()))
        .sorted(BEST_FIRST)
        .limit(count)
        .map(Recommendation.class::cast)
        .toList();
  }

  private Item item(String name, Votes votes) {
    return new Item(name, rating(votes), votes.raters, votes.support);
  }

  private double rating(Votes votes) {
    double deviation = votes.weights == 0 ? 0 : votes.deviations / votes.weights;
    return Math.max(lowest, Math.min(highest, mine.mean() + deviation));
  }
}
