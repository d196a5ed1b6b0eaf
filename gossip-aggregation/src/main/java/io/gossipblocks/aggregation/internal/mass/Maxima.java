package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The largest that each of a function's terms has been at any node heard of. */
public final class Maxima implements MergedState {
  private final int terms;
  private final double[] values;

  private Maxima(int terms, double[] values) {
    this.terms = terms;
    this.values = values;
  }

  static Maxima empty(int terms) {
    return new Maxima(terms, new double[0]);
  }

  static Maxima of(double[] values) {
    return new Maxima(values.length, values.clone());
  }

  /** Returns the maxima, or nothing if no input has been heard of. */
  public double[] values() {
    return values.clone();
  }

  @Override
  public int width() {
    return 0;
  }

  @Override
  public MergedState merge(MergedState other) {
    double[] theirs = ((Maxima) other).values;
    if (values.length == 0 || theirs.length == 0) {
      return values.length == 0 ? other : this;
    }
    double[] both = new double[terms];
    Arrays.setAll(both, i -> Math.max(values[i], theirs[i]));
    return new Maxima(terms, both);
  }

  @Override
  public boolean restsOn(MergedState own) {
    double[] mine = ((Maxima) own).values;
    return IntStream.range(0, Math.min(mine.length, values.length))
        .anyMatch(i -> mine[i] >= values[i]);
  }

  @Override
  public long fingerprint() {
    return Fingerprints.addAll(0, values);
  }

  @Override
  public int maxBytes() {
    return 1 + terms * Double.BYTES;
  }

  @Override
  public void write(WireWriter out) {
    out.writeBoolean(values.length > 0);
    for (double value : values) {
      out.writeDouble(value);
    }
  }

  @Override
  public MergedState read(WireReader in) {
    double[] read = new double[in.readBoolean() ? terms : 0];
    Arrays.setAll(read, i -> in.readFiniteDouble());
    return new Maxima(terms, read);
  }
}
