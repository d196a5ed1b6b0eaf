package io.gossipblocks.benchmarks.micro;

import io.gossipblocks.api.Codec;
import io.gossipblocks.runtime.Json;
import org.openjdk.jmh.annotations.Benchmark;

/** The codec for users' own types. */
public class JsonBenchmark extends Micro {
  public record Profile(String zone, double latitude, double longitude, long version) {}

  private final Codec<Profile> codec = Json.codec(Profile.class);
  private final Profile profile = new Profile("north-1", 52.37, 4.9, 17);
  private final byte[] bytes = codec.encode(profile);

  @Benchmark
  public byte[] encode() {
    return codec.encode(profile);
  }

  @Benchmark
  public Profile decode() {
    return codec.decode(bytes);
  }
}
