package io.gossipblocks.state.internal.crdt;

import io.gossipblocks.state.SharedObjectId.Kind;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/**
 * Three replicas that write to a counter, a set and a map at random, and take in random deltas of
 * the others. Beside them it keeps the outcome by the definitions, with a tombstone for each write.
 */
public final class History {
  static final ObjectId COUNTER = new ObjectId("c", Kind.COUNTER, 0, 0);
  static final ObjectId SET = new ObjectId("s", Kind.SET, 60_000, 120_000);
  static final ObjectId MAP = new ObjectId("m", Kind.MAP, 0, 5);
  static final int KEYS = 6;

  final Table[] replicas = {Table.EMPTY, Table.EMPTY, Table.EMPTY};
  public final List<List<Fact>> deltas = new ArrayList<>();
  long sum;

  /** The entries that no later write to their key has seen. */
  final Set<Entry> unobserved = new LinkedHashSet<>();

  public History(long seed) {
    Random random = new Random(seed);
    for (int step = random.nextInt(400); step >= 0; step--) {
      int at = random.nextInt(replicas.length);
      boolean merges = !deltas.isEmpty() && random.nextBoolean();
      List<Fact> delta = merges ? deltas.get(random.nextInt(deltas.size())) : write(at, random);
      replicas[at] = replicas[at].mergeAll(delta);
    }
  }

  private List<Fact> write(int writer, Random random) {
    ObjectState object = replicas[writer].get(List.of(COUNTER, SET, MAP).get(random.nextInt(3)));
    List<Fact> delta;
    if (object.id().equals(COUNTER)) {
      long amount = random.nextInt();
      sum += amount;
      delta = Deltas.add(object, writer, amount);
    } else {
      byte[] key = {(byte) random.nextInt(KEYS)};
      byte[] value =
          object.id().equals(SET) ? Entry.NO_VALUE : new byte[] {(byte) random.nextInt()};
      long deadline = random.nextBoolean() ? Entry.NEVER : random.nextInt(1000);
      object.facts().stream()
          .filter(fact -> fact instanceof Entry entry && entry.key()[0] == key[0])
          .forEach(unobserved::remove);
      if (random.nextInt(3) == 0) {
        delta = Deltas.remove(object, key);
      } else {
        delta = Deltas.put(object, writer, key, value, random.nextInt(1000), deadline);
        unobserved.add((Entry) delta.get(delta.size() - 1));
      }
    }
    deltas.add(delta);
    return delta;
  }
}
