package io.gossipblocks.overlay;

import io.gossipblocks.api.internal.Checks;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * One user's ratings of items, in the order in which they were given. An item is a text of 1 to 128
 * bytes without control characters, and a rating is from -1e9 to 1e9; where there are only likes,
 * rate each 1. Immutable, and equal when the ratings are, in any order.
 */
public final class Preferences {
  /** The most items that one user can rate. */
  public static final int MAX_ITEMS = 65_536;

  static final double MAX_RATING = 1e9;

  private static final Preferences NONE = new Preferences(new LinkedHashMap<>());

  private final Map<String, Double> ratings;
  private final double mean;
  private final double length;
  private final double centredLength;

  private Preferences(Map<String, Double> ratings) {
    Checks.range("the number of rated items", ratings.size(), 0, MAX_ITEMS);
    this.ratings = ratings;
    // A running mean is exact for equal ratings, which must centre to zero and not to noise.
    double runningMean = 0;
    int count = 0;
    for (double rating : ratings.values()) {
      runningMean += (rating - runningMean) / ++count;
    }
    this.mean = runningMean;
    this.length = lengthAround(0);
    this.centredLength = lengthAround(mean);
  }

  /** Returns the preferences of a user who has rated nothing. */
  public static Preferences none() {
    return NONE;
  }

  /**
   * Returns these ratings, of which the map's last counts as the latest.
   *
   * @throws IllegalArgumentException if an item, a rating or their number is out of range
   */
  public static Preferences of(Map<String, ? extends Number> ratings) {
    Map<String, Double> copy = new LinkedHashMap<>();
    ratings.forEach((item, rating) -> put(copy, item, rating.doubleValue()));
    return new Preferences(copy);
  }

  /**
   * Returns a copy in which this is the latest rating.
   *
   * @throws IllegalArgumentException if the item, the rating or their number is out of range
   */
  public Preferences with(String item, double rating) {
    Map<String, Double> copy = new LinkedHashMap<>(ratings);
    copy.remove(item);
    put(copy, item, rating);
    return new Preferences(copy);
  }

  /** Returns a copy without this item. */
  public Preferences without(String item) {
    Map<String, Double> copy = new LinkedHashMap<>(ratings);
    copy.remove(item);
    return new Preferences(copy);
  }

  /** Returns the latest {@code count} ratings, or all if there are no more. */
  public Preferences latest(int count) {
    if (Checks.atLeast("count", count, 0) >= size()) {
      return this;
    }
    Map<String, Double> latest = new LinkedHashMap<>();
    ratings.entrySet().stream()
        .skip(size() - count)
        .forEachOrdered(each -> latest.put(each.getKey(), each.getValue()));
    return new Preferences(latest);
  }

  /** Returns the rating of an item, if it has one. */
  public OptionalDouble rating(String item) {
    Double rating = ratings.get(item);
    return rating == null ? OptionalDouble.empty() : OptionalDouble.of(rating);
  }

  /** Returns the ratings by item, oldest first, in an unmodifiable map. */
  public Map<String, Double> ratings() {
    return Collections.unmodifiableMap(ratings);
  }

  /** Returns how many items are rated. */
  public int size() {
    return ratings.size();
  }

  /** Returns the mean rating, or 0 if there is none. */
  public double mean() {
    return mean;
  }

  double cosine(Preferences other, boolean centred) {
    if (other.size() < size()) {
      return other.cosine(this, centred);
    }
    double centre = centred ? mean : 0;
    double otherCentre = centred ? other.mean : 0;
    double product = 0;
    for (Map.Entry<String, Double> mine : ratings.entrySet()) {
      Double theirs = other.ratings.get(mine.getKey());
      if (theirs != null) {
        product += (mine.getValue() - centre) * (theirs - otherCentre);
      }
    }
    double lengths = centred ? centredLength * other.centredLength : length * other.length;
    return lengths == 0 ? 0 : Math.max(-1, Math.min(1, product / lengths));
  }

  double jaccard(Preferences other) {
    if (other.size() < size()) {
      return other.jaccard(this);
    }
    long shared = ratings.keySet().stream().filter(other.ratings::containsKey).count();
    return shared == 0 ? 0 : (double) shared / (size() + other.size() - shared);
  }

  private double lengthAround(double centre) {
    double squares = 0;
    for (double rating : ratings.values()) {
      squares += (rating - centre) * (rating - centre);
    }
    return Math.sqrt(squares);
  }

  private static void put(Map<String, Double> into, String item, double rating) {
    into.put(
        Checks.name("an item", item), Checks.range("a rating", rating, -MAX_RATING, MAX_RATING));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof Preferences that && ratings.equals(that.ratings));
  }

  @Override
  public int hashCode() {
    return ratings.hashCode();
  }

  @Override
  public String toString() {
    return ratings.toString();
  }
}
