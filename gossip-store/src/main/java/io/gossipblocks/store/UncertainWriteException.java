package io.gossipblocks.store;

import io.gossipblocks.api.GossipException;

/**
 * Says that a put or delete was sent to the key's holders but not acknowledged by enough of them.
 * It may have been applied, may be applied later, or never. A write that fails with any other
 * exception was not applied.
 */
public final class UncertainWriteException extends GossipException {
  private static final long serialVersionUID = 1;

  /** Makes one. */
  public UncertainWriteException(GossipException.Reason reason, String message) {
    super(reason, message);
  }
}
