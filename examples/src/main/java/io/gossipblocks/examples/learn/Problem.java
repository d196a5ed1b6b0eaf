package io.gossipblocks.examples.learn;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Observations;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * What is to be learnt: the rows, the components, and where each row starts. It also finds the
 * central answer that judges the nodes'.
 */
public final class Problem {
  private static final int MAX_ROUNDS = 1000;
  private static final double CONVERGED = 1e-9;

  /** The squares of differences beyond this would overflow once they are added up. */
  private static final double MAX_VALUE = 1e100;

  private final Observations data;
  private final List<String> names;
  private final double[][] rows;
  private final int[] starts;
  private final boolean iterates;

  private Problem(Observations data, List<String> names, int[] starts, boolean iterates) {
    this.data = data;
    this.names = names;
    this.starts = starts;
    this.iterates = iterates;
    // Measured from the first row, values far from zero keep their variance.
    double[] origin = data.rows().get(0);
    this.rows = data.rows().stream().map(row -> minus(row, origin)).toArray(double[][]::new);
  }

  /** Each row belongs to its label. */
  public static Problem bayes(Observations data) {
    BadInput.require(!data.labels().isEmpty(), "--method bayes needs --label COLUMN");
    List<String> names = data.labels().stream().distinct().toList();
    check(data, names.size());
    return new Problem(
        data, names, data.labels().stream().mapToInt(names::indexOf).toArray(), false);
  }

  /** Starts a component at the first row of each label, and names it so. */
  public static Problem mixture(Observations data) {
    List<String> names = data.labels().stream().distinct().toList();
    check(data, names.size());
    return around(data, names, names.stream().mapToInt(data.labels()::indexOf).toArray());
  }

  /** Starts so many components at evenly spaced rows, and numbers them. */
  public static Problem mixture(Observations data, int components) {
    int size = data.rows().size();
    BadInput.requireRange("--components", components, 1, size);
    check(data, components);
    return around(
        data,
        IntStream.range(0, components).mapToObj(String::valueOf).toList(),
        IntStream.range(0, components).map(c -> (int) ((long) c * size / components)).toArray());
  }

  /** Each row starts in the component of the nearest centre. */
  private static Problem around(Observations data, List<String> names, int[] centres) {
    int[] starts = new int[data.rows().size()];
    for (int i = 0; i < starts.length; i++) {
      double nearest = Double.POSITIVE_INFINITY;
      for (int c = 0; c < centres.length; c++) {
        double[] way = minus(data.rows().get(i), data.rows().get(centres[c]));
        double distance = Arrays.stream(way).map(x -> x * x).sum();
        if (distance < nearest) {
          nearest = distance;
          starts[i] = c;
        }
      }
    }
    return new Problem(data, names, starts, true);
  }

  private static void check(Observations data, int components) {
    int features = data.features().size();
    long width = (long) components * Gaussians.width(1, features);
    BadInput.require(
        width <= Aggregation.MAX_VECTOR_LENGTH,
        "%d classes of %d features need %d numbers, but a vector holds %d; use fewer of either"
            .formatted(components, features, width, Aggregation.MAX_VECTOR_LENGTH));
    BadInput.require(
        data.rows().stream()
            .flatMapToDouble(Arrays::stream)
            .allMatch(x -> Math.abs(x) <= MAX_VALUE),
        "a value is beyond the limit of " + MAX_VALUE + "; scale its column down");
  }

  private static double[] minus(double[] row, double[] origin) {
    return IntStream.range(0, row.length).mapToDouble(f -> row[f] - origin[f]).toArray();
  }

  /** Starts the learner of a row. */
  public Learner learner(Aggregation stats, int row) {
    return new Learner(stats, rows[row], start(row), iterates);
  }

  private double[] start(int row) {
    double[] responsibilities = new double[names.size()];
    responsibilities[starts[row]] = 1;
    return responsibilities;
  }

  /** Returns the model that one machine with all rows finds, from the same start. */
  Gaussians central() {
    Gaussians model = fit(this::start);
    double gain = iterates ? 1 : 0;
    for (int round = 0; round < MAX_ROUNDS && gain > CONVERGED; round++) {
      Gaussians before = model;
      model = fit(row -> before.responsibilities(rows[row]));
      gain = (logLikelihood(model) - logLikelihood(before)) / rows.length;
    }
    return model;
  }

  private Gaussians fit(IntFunction<double[]> responsibilities) {
    double[] means = new double[width()];
    for (int row = 0; row < rows.length; row++) {
      double[] terms = Gaussians.terms(rows[row], responsibilities.apply(row));
      Arrays.setAll(means, i -> means[i] + terms[i] / rows.length);
    }
    return new Gaussians(names.size(), Arrays.stream(means).boxed().toList());
  }

  double logLikelihood(Gaussians model) {
    return Arrays.stream(rows).mapToDouble(model::logLikelihood).sum();
  }

  int predict(Gaussians model, int row) {
    return model.predict(rows[row]);
  }

  /** Returns the length of the vector that the nodes average. */
  public int width() {
    return Gaussians.width(names.size(), data.features().size());
  }

  Observations data() {
    return data;
  }

  List<String> names() {
    return names;
  }
}
