package io.gossipblocks.overlay.internal.slicing;

import io.gossipblocks.api.internal.Settings;

/** The settings of the swapping itself, as {@code SwapSlicing} explains them. */
public final class SwapSlicingSettings extends Settings<SwapSlicingSettings> {
  public String name = "default";
  public int holdBack = 10;
  public int redrawEvery = 200;
}
