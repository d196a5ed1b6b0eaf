package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/** The merged state of a weight and some terms whose meaning the query alone fixes. */
record Plain(int width) implements MergedState {
  static final Plain PAIR = new Plain(2);

  @Override
  public MergedState merge(MergedState other) {
    return this;
  }

  @Override
  public long fingerprint() {
    return 0;
  }

  @Override
  public void write(WireWriter out) {}

  @Override
  public MergedState read(WireReader in) {
    return this;
  }
}
