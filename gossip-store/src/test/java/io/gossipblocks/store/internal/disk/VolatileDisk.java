package io.gossipblocks.store.internal.disk;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A directory on a device that keeps only what POSIX promises. Forcing a file saves its bytes and
 * its length but not its name; forcing the directory saves the names. Of all else, a loss of power
 * leaves any subset: of the blocks of each write, the changes of length, and the changes of name.
 */
final class VolatileDisk {
  private static final class File {
    private final List<DiskEvent> unforced = new ArrayList<>();
    private byte[] forced = new byte[0];

    byte[] after(BooleanSupplier lands, int blockBytes) {
      byte[] bytes = forced.clone();
      int length = bytes.length;
      for (DiskEvent event : unforced) {
        if (event instanceof DiskEvent.Write write) {
          int end = write.offset() + write.bytes().length;
          bytes = end > bytes.length ? Arrays.copyOf(bytes, 2 * end) : bytes;
          length = lands.getAsBoolean() ? Math.max(length, end) : length;
          for (int from = write.offset(), to; from < end; from = to) {
            to = Math.min(end, (from / blockBytes + 1) * blockBytes);
            if (lands.getAsBoolean()) {
              System.arraycopy(write.bytes(), from - write.offset(), bytes, from, to - from);
              length = Math.max(length, to);
            }
          }
        } else if (event instanceof DiskEvent.Truncate truncate && lands.getAsBoolean()) {
          length = truncate.length();
          bytes = Arrays.copyOf(bytes, length);
        }
      }
      return length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
    }
  }

  private final Map<String, File> names = new TreeMap<>();
  private final List<Consumer<Map<String, File>>> unforcedNames = new ArrayList<>();
  private Map<String, File> forcedNames;

  VolatileDisk(Map<String, ByteBuffer> files) {
    files.forEach(
        (name, bytes) -> names.computeIfAbsent(name, any -> new File()).forced = bytes.array());
    forcedNames = new TreeMap<>(names);
  }

  void apply(DiskEvent event) {
    String name = event.file();
    File file = names.get(name);
    if (event instanceof DiskEvent.Create) {
      if (file == null) {
        File created = new File();
        changeNames(all -> all.put(name, created));
      }
    } else if (event instanceof DiskEvent.Delete) {
      changeNames(all -> all.remove(name));
    } else if (event instanceof DiskEvent.Rename rename) {
      changeNames(
          all -> {
            all.remove(name);
            all.put(rename.to(), file);
          });
    } else if (event instanceof DiskEvent.Force && name.equals(DiskEvent.DIRECTORY)) {
      forcedNames = new TreeMap<>(names);
      unforcedNames.clear();
    } else if (event instanceof DiskEvent.Force) {
      file.forced = file.after(() -> true, 4096);
      file.unforced.clear();
    } else if (!(event instanceof DiskEvent.Say)) {
      file.unforced.add(event);
    }
  }

  /** Returns the files as a process sees them while the power is on. */
  Map<String, ByteBuffer> cached() {
    return image(() -> true, 4096);
  }

  Map<String, ByteBuffer> afterPowerCut(SplittableRandom random) {
    double share = new double[] {0, 0.1, 0.5, 0.5, 0.9, 0.99, 0.999}[random.nextInt(7)];
    return image(() -> random.nextDouble() < share, random.nextBoolean() ? 512 : 4096);
  }

  private Map<String, ByteBuffer> image(BooleanSupplier lands, int blockBytes) {
    Map<String, File> found = new TreeMap<>(forcedNames);
    unforcedNames.stream().filter(any -> lands.getAsBoolean()).forEach(each -> each.accept(found));
    Map<String, ByteBuffer> image = new TreeMap<>();
    found.forEach((name, file) -> image.put(name, ByteBuffer.wrap(file.after(lands, blockBytes))));
    return image;
  }

  private void changeNames(Consumer<Map<String, File>> change) {
    change.accept(names);
    unforcedNames.add(change);
  }
}
