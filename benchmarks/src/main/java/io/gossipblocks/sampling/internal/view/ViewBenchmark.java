package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.benchmarks.micro.Micro;
import java.util.Random;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;

/** Merging, encoding and decoding Newscast's views of 30, in many variants to defeat prediction. */
public class ViewBenchmark extends Micro {
  private static final int SIZE = 30;
  private static final int VARIANTS = 1024;

  private final Random random = new Random(1);
  private final NewscastSettings settings =
      new NewscastSettings().with(copy -> copy.viewSize = SIZE);
  private final Codec<Offer> codec = SamplingFormat.INSTANCE.asCodec();
  private final Peer sender = peer();
  private final Offer[] offers = Stream.generate(this::offer).limit(VARIANTS).toArray(Offer[]::new);
  private final byte[][] encoded = Stream.of(offers).map(codec::encode).toArray(byte[][]::new);
  private int turn;

  @Benchmark
  public Object merge() {
    return Merge.of(offers[next()].entries(), offers[next()], sender, 0, 0, settings, true);
  }

  @Benchmark
  public byte[] encode() {
    return codec.encode(offers[next()]);
  }

  @Benchmark
  public Object decode() {
    return codec.decode(encoded[next()]);
  }

  private int next() {
    return turn++ & (VARIANTS - 1);
  }

  private Offer offer() {
    View.Builder view = new View.Builder(SIZE, 0);
    random
        .ints(SIZE, 0, 4 * View.TICKS_PER_CYCLE)
        .sorted()
        .forEach(age -> view.add(peer(), age, null));
    return new Offer(Offer.Kind.SHARE, view.build(), 0, null);
  }

  private Peer peer() {
    return new Peer(random.nextLong(), 0, Address.of("10.0.0." + random.nextInt(256) + ":7946"));
  }
}
