package io.gossipblocks.store.internal.disk;

import java.util.zip.CRC32C;

/**
 * What a commit says of itself. A record's checksum shows that it is unchanged; their sum shows
 * that none is missing, and that none is left from another commit.
 *
 * @param commit the number of the commit, from 1
 * @param records how many records there are
 * @param checksums the sum of their checksums, each unsigned
 */
record Totals(long commit, long records, long checksums) {
  static Totals empty(long commit) {
    return new Totals(commit, 0, 0);
  }

  static int checksum(byte[] key, byte[] record) {
    CRC32C checksum = new CRC32C();
    checksum.update(key);
    checksum.update(record);
    return (int) checksum.getValue();
  }

  Totals plus(int checksum) {
    return new Totals(commit, records + 1, checksums + Integer.toUnsignedLong(checksum));
  }

  Totals minus(int checksum) {
    return new Totals(commit, records - 1, checksums - Integer.toUnsignedLong(checksum));
  }
}
