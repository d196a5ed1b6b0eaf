package io.gossipblocks.api;

/** Whether a node is in touch with its cluster. Immutable. Only the library implements it. */
public interface Health {
  /** The verdicts. Later releases may add to them. */
  enum Status {
    /** A cluster of one: it has no seeds but itself and has met nobody, or its peers have left. */
    ALONE,
    /** No peer has answered yet, or a block is still catching up with the cluster. */
    JOINING,
    /** Some peer has answered lately. That says nothing of other parts of the cluster. */
    CONNECTED,
    /** For ten cycles no peer has answered what it sent, or nobody can dial it. */
    UNANSWERED,
    /** It is closed. */
    CLOSED
  }

  /** Returns the verdict. */
  Status status();

  /** Returns what an operator should know, in words that may change between releases. */
  String detail();

  /** Returns whether the node is connected, or alone by design. */
  default boolean isHealthy() {
    return status() == Status.CONNECTED || status() == Status.ALONE;
  }
}
