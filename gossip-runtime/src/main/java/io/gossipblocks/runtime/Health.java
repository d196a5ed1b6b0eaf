package io.gossipblocks.runtime;

/**
 * Whether a node is in touch with its cluster.
 *
 * @param status the verdict
 * @param detail what an operator should know, in words that may change between releases
 */
public record Health(Status status, String detail) {
  /** The verdicts. */
  public enum Status {
    /** It has no seeds and has met nobody: a cluster of one. */
    ALONE,
    /** It looks for its cluster, and no peer has answered yet. */
    JOINING,
    /** Some peer has answered lately. That says nothing of other parts of the cluster. */
    CONNECTED,
    /** For ten cycles no peer has answered what it sent. */
    UNANSWERED,
    /** It is closed. */
    CLOSED
  }

  /** Returns whether the node is connected, or alone by design. */
  public boolean isHealthy() {
    return status == Status.CONNECTED || status == Status.ALONE;
  }
}
