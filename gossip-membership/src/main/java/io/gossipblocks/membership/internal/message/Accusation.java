package io.gossipblocks.membership.internal.message;

/** That a member is suspected at a revision, or is said to have failed. */
public record Accusation(long revision, boolean hasFailed) {}
