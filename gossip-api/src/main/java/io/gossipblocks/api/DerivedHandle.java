package io.gossipblocks.api;

/**
 * A handle that is a view of another, as a store's with a different codec. {@link Node#uninstall}
 * and {@link ProtocolContext#dependsOn} take it in place of the one that was installed.
 */
public interface DerivedHandle {
  /** Returns the handle that it was made from, which may be a derived one too. */
  Object derivedFrom();
}
