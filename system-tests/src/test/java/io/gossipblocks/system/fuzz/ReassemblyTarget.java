package io.gossipblocks.system.fuzz;

import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.engine.Frame;
import java.time.Duration;
import java.util.List;

/** Pieces, probes and statuses from two peers, at a node that is itself sending in pieces. */
final class ReassemblyTarget implements Target {
  private static final int PIECES = 0;

  @Override
  public List<byte[]> corpus() {
    byte[] probe = {1, 0};
    byte[] status = {2, 0, 1, 8, 1, 5};
    byte[] done = {3, 0};
    return List.of(
        Records.of(0, List.of(piece(0, 3), piece(2, 3), probe, piece(1, 3), probe)),
        Records.of(6, List.of(status, status, done)));
  }

  private static byte[] piece(int index, int count) {
    WireWriter out = new WireWriter().writeByte(0).writeVarLong(0);
    out.writeInt((int) Hashing.of(Station.CHANNEL)).writeVarLong(count).writeVarLong(index);
    return out.writeRaw(new byte[64]).toByteArray();
  }

  /** A record's tag gives its sender, and how much time passes before it. */
  @Override
  public void take(byte[] input) {
    Station node = new Station(1, null);
    node.channel.send(Station.peer(2), new byte[Station.LARGEST]);
    Records.read(
        input,
        (tag, piece) -> {
          node.run(Duration.ofMillis(tag / 2 * 150));
          Datagram datagram = new Datagram(Station.peer(2 + tag % 2), null, node.self.address());
          datagram.add(new Frame(PIECES, piece));
          node.engine.receive(datagram, null);
        });
    if (node.received.stream().anyMatch(message -> message.length > Station.LARGEST)) {
      throw new AssertionError("a message above the limit was put together");
    }
    Station other = new Station(4, null);
    other.requireDelivery(node, 1000);
    node.requireDelivery(other, 1000);
  }
}
