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

  private final Map<String, String> spellings = new HashMap<>();
  private final TextFile file;
  private boolean noted;

  Names(TextFile file) {
    this.file = file;
  }

  int number(long line, String name) {
    return numbers.computeIfAbsent(
        key(name),
        key -> {
          noteLookAlike(line, name);
          names.add(name);
          return names.size() - 1;
        });
  }

  /** Returns the names as written, unless all are whole numbers that some export gave a point. */
  List<String> list() {
    boolean whole = names.stream().allMatch(name -> WHOLE.matcher(name).matches());
    return names.stream().map(name -> whole ? key(name) : name).toList();
  }

  private void noteLookAlike(long line, String name) {
    if (!noted && !WHOLE.matcher(name).matches()) {
      String other = spellings.putIfAbsent(Table.key(name), name);
      if (other != null) {
        noted = true;
        file.note(
            line,
            TextFile.quote(name)
                + " and "
                + TextFile.quote(other)
                + " are kept apart, though alike");
      }
    }
  }

  private static String key(String name) {
    return name.endsWith(".0") && WHOLE.matcher(name).matches()
        ? name.substring(0, name.length() - 2)
        : name;
  }
}
