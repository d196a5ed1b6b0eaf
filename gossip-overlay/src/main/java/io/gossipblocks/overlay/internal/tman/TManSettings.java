package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.internal.Settings;

/** T-Man's settings, as {@code TMan} explains them. */
public final class TManSettings extends Settings<TManSettings> {
  public static final int MAX_ENTRIES = 200;
  public static final int MAX_PROFILE_BYTES = 1024;

  public int neighbours = 4;
  public int psi = 1;
  public int tabu = 4;
  public int messageSize = 20;
  public boolean capped;
  public int viewLimit = 256;
  public int quietAfter = 6;
  public boolean awaitSignal;
  public int checkEvery = 6;

  /** Returns how many of the best entries are neighbours or next in line. */
  int vicinity() {
    return neighbours + 8;
  }
}
