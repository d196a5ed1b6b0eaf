package io.gossipblocks.system.swarm;

import java.util.List;
import java.util.SplittableRandom;

/** A seeded source of choices. */
final class Dice {
  private final SplittableRandom random;

  Dice(long seed) {
    this.random = new SplittableRandom(seed);
  }

  /** Returns a source whose use does not disturb this one. */
  Dice split() {
    return new Dice(random.nextLong());
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  /** Both ends are included. */
  int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  double between(double least, double most) {
    return random.nextDouble(least, most);
  }

  /** Draws evenly on a logarithmic scale, so that small numbers are the likeliest. */
  int skewed(int least, int most) {
    return (int) Math.exp(between(Math.log(least), Math.log(most + 1.0)));
  }

  long anyLong() {
    return random.nextLong();
  }

  <T> T among(List<? extends T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @SafeVarargs
  final <T> T oneOf(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
