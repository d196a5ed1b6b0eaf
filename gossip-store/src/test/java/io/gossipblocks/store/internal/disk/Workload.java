package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gossipblocks.store.Storage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * An endless, seeded series of commits, whose keys and records are noise or look like the engines'
 * own structures. Each commit also stores its number, so a directory says how far it has come.
 */
record Workload(long seed, int changesPerCommit) {
  private static final String PROGRESS = "progress";
  private static final int KEYS = 400;
  private static final List<String> MAGIC =
      List.of(
          "SQLite format 3\0\20\0\2\2",
          "7\177\6\202\0-\342\30\0\0\20\0", // A log's header,
          "\331\325\5\371 \241c\327", // and a rollback journal's.
          "chunk:",
          "chunk:ffff,len:1,pages:1,map:3,root:3fffc000001002,version:ffff,toc:1\n",
          "H:2,block:2,blockSize:1000,chunk:1,clean:1,format:3,version:1,");

  /** Makes the commits after {@code from}, up to and including {@code to}. */
  void commit(Storage storage, int from, int to) throws IOException {
    for (int number = from + 1; number <= to; number++) {
      SplittableRandom random = new SplittableRandom(seed * 1_000_003 + number);
      for (int i = 0; i < changesPerCommit; i++) {
        String key = key(random.nextInt(KEYS));
        if (random.nextInt(6) == 0) {
          storage.remove(key);
        } else {
          storage.put(key, record(random));
        }
      }
      storage.put(PROGRESS, ByteBuffer.allocate(Integer.BYTES).putInt(number).array());
      storage.commit();
    }
  }

  /** Returns what a storage must hold after so many commits. */
  Map<String, ByteBuffer> after(int commits) throws IOException {
    try (Storage model = Storage.inMemory()) {
      commit(model, 0, commits);
      return Directories.contents(model);
    }
  }

  static int progress(Storage storage) throws IOException {
    byte[] record = storage.read(PROGRESS);
    return record == null ? 0 : ByteBuffer.wrap(record).getInt();
  }

  private String key(int index) {
    SplittableRandom random = new SplittableRandom(seed ^ index);
    StringBuilder key = new StringBuilder();
    if (index % 2 == 1) {
      key.append(MAGIC.get(random.nextInt(MAGIC.size()))).append(index);
    } else if (index > 0) {
      random
          .ints(1 + random.nextInt(index % 20 == 0 ? 200 : 8), 0, 1 << (1 + random.nextInt(16)))
          .forEach(unit -> key.append((char) unit));
    }
    return key.toString();
  }

  private static byte[] record(SplittableRandom random) {
    byte[] record = new byte[random.nextInt(1 << random.nextInt(15))];
    random.nextBytes(record);
    if (random.nextBoolean()) {
      byte[] magic = MAGIC.get(random.nextInt(MAGIC.size())).getBytes(ISO_8859_1);
      for (int i = 0; i < record.length; i++) {
        record[i] = magic[i % magic.length];
      }
    }
    return record;
  }
}
