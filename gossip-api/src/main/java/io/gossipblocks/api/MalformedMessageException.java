package io.gossipblocks.api;

/** Says that bytes from a peer are not what they should be. The runtime drops and counts them. */
public final class MalformedMessageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Makes one without a stack trace, since strangers decide how often this happens. */
  public MalformedMessageException(String message) {
    super(message, null, false, false);
  }
}
