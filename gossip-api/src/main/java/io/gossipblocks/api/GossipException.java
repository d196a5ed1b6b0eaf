package io.gossipblocks.api;

import org.jspecify.annotations.Nullable;

/** Says why an operation's future failed. */
public class GossipException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The kinds of failure. Later releases may add to them. */
  public enum Reason {
    /** The deadline passed. The operation may still take effect. */
    DEADLINE,
    /** The node, or the handle, was closed. */
    CLOSED,
    /** A bounded buffer is full. Try again later. */
    OVERLOADED,
    /** This node or a peer tried and could not, as when a disk is full or a handler throws. */
    FAILED
  }

  /** The kind of failure. */
  private final Reason reason;

  /** Makes one without a cause. */
  public GossipException(Reason reason, String message) {
    this(reason, message, null);
  }

  /** Makes one with a cause. */
  public GossipException(Reason reason, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.reason = reason;
  }

  /** Returns the kind of failure. */
  public final Reason reason() {
    return reason;
  }
}
