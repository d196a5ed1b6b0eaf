package io.gossipblocks.store.internal.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns a directory of format 1 into one of format 2. One rename, that of the identity, decides
 * which it is. Until then the old files are only read, and the new one counts for nothing.
 */
final class Migration {
  private static final Logger LOG = LoggerFactory.getLogger(Migration.class);
  private static final int RECORDS_PER_REPORT = 100_000;
  private static final int BYTES_PER_REPORT = 128 << 20;

  private final Path directory;
  private final FormatOneRecords source;
  private Totals copied;
  private long unreportedBytes;

  private Migration(Path directory, FormatOneRecords source) {
    this.directory = directory;
    this.source = source;
    this.copied = Totals.empty(source.commit());
  }

  /** Migrates, and leaves the old records for {@link #removeOldRecords}. */
  static void run(Path directory, Identity identity) throws IOException {
    Path path = directory.resolve(FormatOneRecords.FILE);
    DamagedFileException.requireContent(path);
    long leastCommit = CommitMark.read(directory);
    LOG.info("Migrating {} to format 2: checking {} bytes", directory, Files.size(path));
    try (MvStoreFile file = new MvStoreFile(path)) {
      new Migration(directory, FormatOneRecords.find(path, file, leastCommit)).replace(identity);
    }
  }

  /** To be called once the new identity and the new records are known to be on the device. */
  static void removeOldRecords(Path directory) throws IOException {
    Files.deleteIfExists(directory.resolve(FormatOneRecords.FILE));
  }

  private void replace(Identity identity) throws IOException {
    LOG.info(
        "Migrating {}: copying the {} records of commit {}",
        directory,
        source.count(),
        source.commit());
    try {
      RecordFile.build(directory, source.commit(), this::copyTo);
      LOG.info("Migrating {}: verifying the copy", directory);
      if (!Inspection.verify(directory, source.commit()).equals(copied)) {
        throw new IOException("the copy differs from the records that were read");
      }
      identity.inCurrentFormat().write(directory);
    } catch (IOException e) {
      if (Identity.read(directory).isCurrentFormat()) {
        throw e;
      }
      RecordFile.delete(directory);
      throw new IOException(
          "%s could not be migrated, and is still whole in format 1: %s"
              .formatted(directory, e.getMessage()),
          e);
    }
    LOG.info("Migrated {} to format 2, with {} records", directory, copied.records());
  }

  private void copyTo(RecordVisitor target) throws IOException {
    source.scan(
        (key, record) -> {
          target.accept(key, record);
          copied = copied.plus(Totals.checksum(KeyBytes.of(key), record));
          unreportedBytes += record.length;
          if (copied.records() % RECORDS_PER_REPORT == 0 || unreportedBytes >= BYTES_PER_REPORT) {
            unreportedBytes = 0;
            LOG.info("Migrating {}: {} of {} records", directory, copied.records(), source.count());
          }
        });
  }
}
