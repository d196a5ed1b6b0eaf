package io.gossipblocks.overlay.internal.tman;

/** T-Man's numbers, as {@code TMan} explains them. Not to be changed once in use. */
public final class Tuning {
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

  public Tuning copy() {
    Tuning copy = new Tuning();
    copy.neighbours = neighbours;
    copy.psi = psi;
    copy.tabu = tabu;
    copy.messageSize = messageSize;
    copy.capped = capped;
    copy.viewLimit = viewLimit;
    copy.quietAfter = quietAfter;
    copy.awaitSignal = awaitSignal;
    copy.checkEvery = checkEvery;
    return copy;
  }

  /** Returns how many of the best entries are neighbours or next in line. */
  int vicinity() {
    return neighbours + 8;
  }
}
