package io.gossipblocks.examples.input;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Numbers names in the order that they first appear. 12 and 12.0 are one name. */
final class Names {
  private static final Pattern WHOLE = Pattern.compile("\\d+(\\.0)?");

  private final Map<String, Integer> numbers = new HashMap<>();
  private final List<String> names = new ArrayList<>();

  int number(String name) {
    return numbers.computeIfAbsent(
        key(name),
        key -> {
          names.add(name);
          return names.size() - 1;
        });
  }

  /** Returns the names as written, unless all are whole numbers that some export gave a point. */
  List<String> list() {
    boolean whole = names.stream().allMatch(name -> WHOLE.matcher(name).matches());
    return names.stream().map(name -> whole ? key(name) : name).toList();
  }

  private static String key(String name) {
    return name.endsWith(".0") && WHOLE.matcher(name).matches()
        ? name.substring(0, name.length() - 2)
        : name;
  }
}
