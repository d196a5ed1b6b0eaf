package io.gossipblocks.runtime.internal.wire;

import io.gossipblocks.api.WireWriter;
import io.gossipblocks.benchmarks.micro.Micro;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.internal.wire.Sealer.SenderKey;
import java.util.Objects;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Sealing and opening a small and a full datagram, under a key that is already derived. */
public class SealingBenchmark extends Micro {
  private static final int TAG_BYTES = 16;

  @Param({"100", "1100"})
  public int bytes;

  private final Keyring keys = Keyring.of(Keyring.generateKey());
  private final Sealer sealer = new Sealer(keys, new Random(1)::nextBytes);
  private final SenderKey key = Sealer.senderKey(sealer.clusterKeys().get(0), sealer.salt, null);
  private byte[] text = {};
  private byte[] first = {};

  @Setup
  public void sealFirst() {
    text = new byte[bytes];
    first = seal();
  }

  @Benchmark
  public byte[] seal() {
    return sealer.seal(new WireWriter(), text);
  }

  @Benchmark
  public byte[] open() {
    return Objects.requireNonNull(sealer.open(key, 1, first, first.length - bytes - TAG_BYTES));
  }
}
