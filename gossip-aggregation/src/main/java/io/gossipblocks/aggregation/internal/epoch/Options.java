package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.api.PeerSampler;

/**
 * The settings of one instance of the protocol.
 *
 * @param name the channel's
 * @param epoch in cycles
 * @param deltaMemory the most bytes of answers that are remembered
 */
public record Options(PeerSampler peers, String name, int epoch, int deltaMemory) {
  /** Returns the defaults. */
  public static Options of(PeerSampler peers, String name) {
    return new Options(peers, name, 30, 4 << 20);
  }

  public Options withName(String newName) {
    return new Options(peers, newName, epoch, deltaMemory);
  }

  public Options withEpoch(int cycles) {
    return new Options(peers, name, cycles, deltaMemory);
  }

  public Options withDeltaMemory(int bytes) {
    return new Options(peers, name, epoch, bytes);
  }
}
