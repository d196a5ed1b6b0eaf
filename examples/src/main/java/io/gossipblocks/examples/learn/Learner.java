package io.gossipblocks.examples.learn;

import io.gossipblocks.aggregation.Aggregation;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One node, which holds one row and learns the model of all. A result comes when the next epoch has
 * already read its inputs, so a round of EM takes two epochs.
 */
public final class Learner {
  private static final String TERMS = "terms";

  private final Aggregation stats;
  private final double[] row;
  private volatile @Nullable Gaussians model;

  /**
   * Starts to learn.
   *
   * @param start how much the row belongs to each component
   * @param iterates whether each model shares the row out anew, as in EM
   */
  public Learner(Aggregation stats, double[] row, double[] start, boolean iterates) {
    this.stats = stats;
    this.row = row;
    double[] terms = Gaussians.terms(row, start);
    stats.setVector(TERMS, terms);
    stats
        .averageVector(TERMS, terms.length)
        .onResult(
            result -> {
              if (result.hasValue()) {
                learn(start.length, result.value(), iterates);
              }
            });
  }

  private void learn(int components, List<Double> means, boolean iterates) {
    Gaussians fitted = new Gaussians(components, means);
    model = fitted;
    if (iterates) {
      stats.setVector(TERMS, Gaussians.terms(row, fitted.responsibilities(row)));
    }
  }

  public Optional<Gaussians> model() {
    return Optional.ofNullable(model);
  }

  /** Returns the component of this node's own row, once there is a model. */
  public Optional<Integer> prediction() {
    return model().map(fitted -> fitted.predict(row));
  }
}
