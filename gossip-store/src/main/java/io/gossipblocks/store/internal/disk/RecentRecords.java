package io.gossipblocks.store.internal.disk;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The short records that were last read or written. A call into SQLite takes ten times as long. */
final class RecentRecords {
  private static final int MAX_BYTES = 4 << 20;
  private static final int BYTES_PER_ENTRY = 112;

  private final int longestRecord;
  private final Map<String, byte[]> records = new LinkedHashMap<>(16, 0.75f, true);
  private int bytes;

  RecentRecords(int longestRecord) {
    this.longestRecord = longestRecord;
  }

  synchronized byte @Nullable [] get(String key) {
    return records.get(key);
  }

  /** Notes what a key has now: a record, or none. */
  synchronized void set(String key, byte @Nullable [] record) {
    boolean keeps = record != null && record.length <= longestRecord;
    bytes -= weight(key, keeps ? records.put(key, record) : records.remove(key));
    bytes += keeps ? weight(key, record) : 0;
    while (bytes > MAX_BYTES) {
      Iterator<Map.Entry<String, byte[]>> oldestFirst = records.entrySet().iterator();
      Map.Entry<String, byte[]> oldest = oldestFirst.next();
      bytes -= weight(oldest.getKey(), oldest.getValue());
      oldestFirst.remove();
    }
  }

  synchronized void clear() {
    records.clear();
    bytes = 0;
  }

  private static int weight(String key, byte @Nullable [] record) {
    return record == null ? 0 : BYTES_PER_ENTRY + 2 * key.length() + record.length;
  }
}
