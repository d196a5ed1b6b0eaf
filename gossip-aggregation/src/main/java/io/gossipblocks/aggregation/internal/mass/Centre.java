package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.function.IntToDoubleFunction;

/**
 * The point about which terms are taken, so that 1e9 ± 1 does not cancel to noise. It is the value
 * of the node with the smallest tag.
 */
public record Centre(int width, long tag, double value) implements MergedState {
  /** Returns the k-th moment of x + shift from those of x, by the binomial theorem. */
  public static double shifted(IntToDoubleFunction moments, int k, double shift) {
    double moment = 0;
    double binomial = 1;
    for (int j = 0; j <= k; j++) {
      double lower = moments.applyAsDouble(j);
      moment += lower == 0 ? 0 : binomial * lower * Math.pow(shift, k - j);
      binomial = binomial * (k - j) / (j + 1);
    }
    return moment;
  }

  @Override
  public MergedState merge(MergedState other) {
    Centre that = (Centre) other;
    return that.tag < tag || (that.tag == tag && Double.compare(that.value, value) < 0)
        ? that
        : this;
  }

  @Override
  public boolean continues(MergedState earlier) {
    return equals(earlier);
  }

  @Override
  public long fingerprint() {
    return Fingerprints.addReal(tag, value);
  }

  @Override
  public int maxBytes() {
    return Long.BYTES + Double.BYTES + MergedState.super.maxBytes();
  }

  @Override
  public void write(WireWriter out) {
    out.writeLong(tag).writeDouble(value);
  }

  @Override
  public MergedState read(WireReader in) {
    return new Centre(width, in.readLong(), in.readFiniteDouble());
  }
}
