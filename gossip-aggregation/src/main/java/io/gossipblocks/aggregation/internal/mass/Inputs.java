package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.internal.Checks;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What a node has published at one moment: a number, a label or a vector for each name. */
public final class Inputs {
  public static final int MAX_NAMES = 1024;
  public static final Inputs NONE = new Inputs(new Object[0]);

  /** The names in order, and then their inputs. One array is a third of a map's memory. */
  private final Object[] table;

  private Inputs(Object[] table) {
    this.table = table;
  }

  /** Returns a copy in which the name has this input, or nothing for null. */
  public Inputs with(String name, @Nullable Object input) {
    int size = table.length / 2;
    int found = Arrays.binarySearch(table, 0, size, name);
    int before = found >= 0 ? found : -found - 1;
    int after = size - before - (found >= 0 ? 1 : 0);
    int nextSize = before + after + (input == null ? 0 : 1);
    Checks.range("the number of values and labels", nextSize, 0, MAX_NAMES);
    Object[] next = new Object[2 * nextSize];
    for (int half = 0; half < 2; half++) {
      System.arraycopy(table, half * size, next, half * nextSize, before);
      System.arraycopy(
          table, (half + 1) * size - after, next, (half + 1) * nextSize - after, after);
    }
    if (input != null) {
      next[before] = name;
      next[nextSize + before] = input;
    }
    return new Inputs(next);
  }

  public @Nullable Object get(String name) {
    int size = table.length / 2;
    int found = Arrays.binarySearch(table, 0, size, name);
    return found < 0 ? null : table[size + found];
  }
}
