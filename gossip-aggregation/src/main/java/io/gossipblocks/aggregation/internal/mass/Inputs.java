package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.internal.Checks;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a node has published at one moment: a number or a label for each name. */
public final class Inputs {
  public static final int MAX_NAMES = 1024;
  public static final Inputs NONE = new Inputs(Map.of());

  private final Map<String, Object> byName;

  private Inputs(Map<String, Object> byName) {
    this.byName = byName;
  }

  /** Returns a copy in which the name has this number or label, or nothing for null. */
  public Inputs with(String name, @Nullable Object input) {
    Map<String, Object> next = new HashMap<>(byName);
    if (input == null) {
      next.remove(name);
    } else {
      next.put(name, input);
    }
    Checks.range("the number of values and labels", next.size(), 0, MAX_NAMES);
    return new Inputs(Map.copyOf(next));
  }

  public @Nullable Object get(String name) {
    return byName.get(name);
  }
}
