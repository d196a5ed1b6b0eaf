package io.gossipblocks.compatibility;

import java.io.IOException;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Writes to a store, and remembers which values each key may now have. For one thread at a time.
 */
final class Writes {
  private static final int KEYS = 150;

  private final Random random = new Random(1);
  private final Map<String, String> acknowledged = new TreeMap<>();
  private final Map<String, Set<String>> uncertain = new TreeMap<>();
  private int count;

  /** Overwrites or deletes some key, and returns whether that was acknowledged. */
  boolean writeThrough(Child node) throws IOException {
    String key = "key/" + random.nextInt(KEYS);
    return random.nextInt(5) == 0 ? write(node, key, "absent", "delete " + key) : put(node, key);
  }

  boolean put(Child node, String key) throws IOException {
    String value = count++ + "x".repeat(random.nextInt(20) == 0 ? 5000 : 10);
    return write(node, key, value, "put " + key + " " + value);
  }

  private boolean write(Child node, String key, String value, String command) throws IOException {
    boolean done = node.ask(command).equals("ok");
    if (done) {
      acknowledged.put(key, value);
    } else {
      uncertain.computeIfAbsent(key, k -> new TreeSet<>()).add(value);
    }
    return done;
  }

  /** Returns whether every key reads as its last acknowledged write, or as one that failed. */
  boolean areReadThrough(Child node) throws IOException {
    for (Map.Entry<String, String> write : acknowledged.entrySet()) {
      String found = node.ask("get " + write.getKey());
      if (!found.equals(write.getValue())
          && !uncertain.getOrDefault(write.getKey(), Set.of()).contains(found)) {
        return false;
      }
    }
    return true;
  }
}
