package io.gossipblocks.sim;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What all nodes have sent, whether or not it arrived. Immutable, and equal when its counts are.
 */
public final class Traffic {
  private final long messages;
  private final long datagrams;
  private final long bytes;

  Traffic(long messages, long datagrams, long bytes) {
    this.messages = messages;
    this.datagrams = datagrams;
    this.bytes = bytes;
  }

  /** Returns the protocols' messages; a split one counts for each piece and acknowledgement. */
  public long messages() {
    return messages;
  }

  /** Returns the datagrams that the messages shared. */
  public long datagrams() {
    return datagrams;
  }

  /** Returns the datagrams' sizes, with the envelope but without IP and UDP headers. */
  public long bytes() {
    return bytes;
  }

  /** Returns what has been sent since an earlier reading. */
  public Traffic minus(Traffic earlier) {
    return new Traffic(
        messages - earlier.messages, datagrams - earlier.datagrams, bytes - earlier.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Traffic that
        && messages == that.messages
        && datagrams == that.datagrams
        && bytes == that.bytes;
  }

  @Override
  public int hashCode() {
    return Objects.hash(messages, datagrams, bytes);
  }

  @Override
  public String toString() {
    return "Traffic[messages=" + messages + ", datagrams=" + datagrams + ", bytes=" + bytes + "]";
  }
}
