package io.gossipblocks.overlay.internal.slicing;

/** What {@code SwapSlicing} sets for the swapping itself, with times in cycles. */
public record SwapSettings(String name, int holdBack, int redrawEvery) {}
