package io.gossipblocks.sim;

/**
 * What all nodes have sent, whether or not it arrived.
 *
 * @param messages protocols' messages; a split one counts once for each piece and acknowledgement
 * @param datagrams the datagrams that they shared
 * @param bytes the datagrams' sizes, with the envelope but without IP and UDP headers
 */
public record Traffic(long messages, long datagrams, long bytes) {
  /** Returns what has been sent since an earlier reading. */
  public Traffic minus(Traffic earlier) {
    return new Traffic(
        messages - earlier.messages, datagrams - earlier.datagrams, bytes - earlier.bytes);
  }
}
