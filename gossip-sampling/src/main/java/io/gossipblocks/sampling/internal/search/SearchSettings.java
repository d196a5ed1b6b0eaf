package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.internal.Settings;

/** How far searches go, as {@code Search} explains it. */
public final class SearchSettings extends Settings<SearchSettings> {
  /** No query makes more hops than this. */
  public static final int MAX_HOPS = 4096;

  public String name = "search";
  public int fanout = 8;
  public int floodHops = 4;
  public int walkers = 16;
  public int walkHops = 48;
}
