package io.gossipblocks.aggregation;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** Distributions that are hard on quantiles. */
public enum Shape {
  LOG_NORMAL(random -> Math.exp(random.nextGaussian())),
  HEAVY_TAIL(random -> Math.pow(random.nextDouble(), -4)),
  WIDE(random -> random.nextGaussian() * Math.pow(10, random.nextInt(-200, 200))),
  TWO_CLUMPS(random -> random.nextGaussian() + (random.nextDouble() < 0.45 ? 0 : 1e9)),
  FEW_VALUES(random -> random.nextInt(7)),
  MANY_TIES(random -> Math.floor(20 * Math.exp(random.nextGaussian()))),
  MOSTLY_ZERO(random -> random.nextDouble() < 0.7 ? 0 : random.nextDouble()),
  ALL_EQUAL(random -> 5);

  @SuppressWarnings("ImmutableEnumChecker")
  private final ToDoubleFunction<SplittableRandom> draw;

  Shape(ToDoubleFunction<SplittableRandom> draw) {
    this.draw = draw;
  }

  public double[] values(long seed, int count) {
    SplittableRandom random = new SplittableRandom(seed);
    return DoubleStream.generate(() -> draw.applyAsDouble(random)).limit(count).toArray();
  }

  /** Returns how far a rank is from those that a value has among the inputs. */
  public static double rankError(double[] inputs, double rank, double value) {
    double below = Arrays.stream(inputs).filter(x -> x < value).count() / (double) inputs.length;
    double upTo = Arrays.stream(inputs).filter(x -> x <= value).count() / (double) inputs.length;
    return Math.max(0, Math.max(below - rank, rank - upTo));
  }
}
