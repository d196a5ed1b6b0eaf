package io.gossipblocks.sim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.PushPull;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.List;
import java.util.Optional;

/** Spreads the highest value among a fixed set of nodes, padded so that some messages split. */
final class Highest implements PushPull.Participant<Long> {
  private static final WireFormat<Long> FORMAT =
      new WireFormat<>() {
        @Override
        public void write(WireWriter out, Long value) {
          out.writeVarLong(value).writeBytes(new byte[value.intValue() * 10]);
        }

        @Override
        public Long read(WireReader in) {
          long value = in.readVarLong();
          in.readBytes(in.remaining());
          return value;
        }
      };

  private final ProtocolContext context;
  private final List<SimNode> members;
  long value;
  long learntAt;

  private Highest(ProtocolContext context, List<SimNode> members, long value) {
    this.context = context;
    this.members = members;
    this.value = value;
  }

  static Highest on(SimNode node, List<SimNode> members, PushPull.Mode mode, long value) {
    return node.install(
        context -> {
          Highest highest = new Highest(context, members, value);
          context.every(
              context.timing().cycle(),
              PushPull.open(context, "highest", FORMAT, mode, highest)::exchange);
          return highest;
        });
  }

  @Override
  public Optional<Peer> choosePartner() {
    return members.isEmpty()
        ? Optional.empty()
        : Optional.of(members.get(context.random().nextInt(members.size())).self());
  }

  @Override
  public Long offer(Peer partner) {
    return value;
  }

  @Override
  public void merge(Peer from, Long state) {
    if (state > value) {
      value = state;
      learntAt = context.nanoTime();
    }
  }
}
