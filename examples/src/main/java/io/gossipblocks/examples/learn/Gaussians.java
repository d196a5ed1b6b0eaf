package io.gossipblocks.examples.learn;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A mixture of Gaussians with independent features. Naive Bayes and EM fit the same model: in one a
 * row belongs to its label's component, and in the other to each by its responsibility r. Either
 * way the model follows from the means, over all rows, of r, r·x and r·x².
 */
public final class Gaussians {
  /** No variance is below this share of its feature's, or one row alone would be a spike. */
  private static final double LEAST_VARIANCE = 1e-5;

  private final double[] logWeights;
  private final double[][] means;
  private final double[][] variances;

  /** Fits so many components to the means of the rows' {@link #terms}. */
  public Gaussians(int components, List<Double> terms) {
    int width = terms.size() / components;
    int features = width / 2;
    double[] all = new double[width];
    for (int i = 0; i < terms.size(); i++) {
      all[i % width] += terms.get(i);
    }
    logWeights = new double[components];
    means = new double[components][features];
    variances = new double[components][features];
    for (int c = 0; c < components; c++) {
      double weight = Math.max(terms.get(c * width), Double.MIN_NORMAL);
      logWeights[c] = Math.log(weight);
      for (int f = 0; f < features; f++) {
        double overall = all[2 + 2 * f] - all[1 + 2 * f] * all[1 + 2 * f];
        double mean = terms.get(c * width + 1 + 2 * f) / weight;
        double variance = terms.get(c * width + 2 + 2 * f) / weight - mean * mean;
        means[c][f] = mean;
        variances[c][f] = overall > 0 ? Math.max(variance, LEAST_VARIANCE * overall) : 1;
      }
    }
  }

  /** Returns the number of a row's terms. */
  public static int width(int components, int features) {
    return components * (1 + 2 * features);
  }

  /** Returns, for each component in turn, r and then r·x and r·x² for each feature. */
  public static double[] terms(double[] row, double[] responsibilities) {
    double[] terms = new double[width(responsibilities.length, row.length)];
    int at = 0;
    for (double r : responsibilities) {
      terms[at++] = r;
      for (double x : row) {
        terms[at++] = r * x;
        terms[at++] = r * x * x;
      }
    }
    return terms;
  }

  /** Returns the chance that each component made the row. */
  public double[] responsibilities(double[] row) {
    double total = logLikelihood(row);
    return Arrays.stream(logJoint(row)).map(joint -> Math.exp(joint - total)).toArray();
  }

  /** Returns the component that most likely made the row. */
  public int predict(double[] row) {
    double[] joint = logJoint(row);
    return IntStream.range(0, joint.length).reduce(0, (a, b) -> joint[b] > joint[a] ? b : a);
  }

  public double logLikelihood(double[] row) {
    double[] joint = logJoint(row);
    double most = Arrays.stream(joint).max().orElseThrow();
    return most + Math.log(Arrays.stream(joint).map(each -> Math.exp(each - most)).sum());
  }

  private double[] logJoint(double[] row) {
    double[] joint = logWeights.clone();
    for (int c = 0; c < joint.length; c++) {
      for (int f = 0; f < row.length; f++) {
        double off = row[f] - means[c][f];
        joint[c] -= (off * off / variances[c][f] + Math.log(2 * Math.PI * variances[c][f])) / 2;
      }
    }
    return joint;
  }
}
