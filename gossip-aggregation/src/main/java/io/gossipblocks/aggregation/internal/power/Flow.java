package io.gossipblocks.aggregation.internal.power;

import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/**
 * What a node sends along a link.
 *
 * @param round orders one life's messages, over all its installations
 * @param logAmount the logarithm of the amount, or {@link #NOTHING} once the link is gone
 */
record Flow(long round, double logAmount) {
  static final double NOTHING = -Double.MAX_VALUE;

  static final WireFormat<Flow> FORMAT =
      new WireFormat<>() {
        @Override
        public void write(WireWriter out, Flow flow) {
          out.writeVarLong(flow.round).writeDouble(flow.logAmount);
        }

        @Override
        public Flow read(WireReader in) {
          return new Flow(in.readVarLong(), in.readFiniteDouble());
        }
      };
}
