package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/**
 * The point about which terms are taken, so that 1e9 ± 1 does not cancel to noise. It is the value
 * of the node with the smallest tag.
 */
public record Centre(int width, long tag, double value) implements MergedState {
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
