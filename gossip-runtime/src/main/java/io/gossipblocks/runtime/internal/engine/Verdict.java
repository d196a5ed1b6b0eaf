package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Health;
import io.gossipblocks.api.Health.Status;

/** A node's health at one moment. */
record Verdict(Status status, String detail) implements Health {
  @Override
  public String toString() {
    return status + ": " + detail;
  }
}
