package io.gossipblocks.store.internal.entry;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/**
 * Orders the writes to one key.
 *
 * @param stamp a positive reading of a {@link HybridClock}
 * @param nonce drawn for each write, so that two with the same stamp still differ
 */
public record Version(long stamp, long nonce) {
  public boolean isAfter(Version other) {
    return stamp != other.stamp ? stamp > other.stamp : nonce > other.nonce;
  }

  public void write(WireWriter out) {
    out.writeLong(stamp).writeLong(nonce);
  }

  public static Version read(WireReader in) {
    long stamp = in.readLong();
    if (stamp <= 0) {
      throw new MalformedMessageException("a stamp is not positive");
    }
    return new Version(stamp, in.readLong());
  }
}
