package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.internal.Checks;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What a node has published at one moment: a number, a label or a vector for each name. */
public final class Inputs {
  public static final int MAX_NAMES = 1024;
  public static final Inputs NONE = new Inputs(new TreeMap<>());

  private final Map<String, Object> byName;

  private Inputs(Map<String, Object> byName) {
    this.byName = byName;
  }

  /** Returns a copy in which the name has this input, or nothing for null. */
  public Inputs with(String name, @Nullable Object input) {
    Map<String, Object> next = new TreeMap<>(byName);
    if (input == null) {
      next.remove(name);
    } else {
      next.put(name, input);
    }
    Checks.range("the number of values and labels", next.size(), 0, MAX_NAMES);
    return new Inputs(next);
  }

  public @Nullable Object get(String name) {
    return byName.get(name);
  }
}
