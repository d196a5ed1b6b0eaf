package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads an H2 MVStore file of its format 3, uncompressed, as of any commit that is still in it.
 *
 * <p>MVStore itself opens only at the commit that it takes for the last, and neither of its ways to
 * find that is always right: the ordinary one stops short after a crash, and recovery mode takes
 * users' bytes for its headers. It also takes a failed read for a missing commit.
 *
 * <p>The file is made of blocks. Each commit writes a <i>chunk</i>: a run of blocks with a line of
 * text at each end and B-tree pages between. A page is addressed by its chunk's id and an offset.
 * The chunk's first line gives the root of the <i>layout</i>, a map that says where the older
 * chunks and the roots of the other maps are.
 */
final class MvStoreFile implements Closeable {
  private static final int BLOCK_BYTES = 4096;
  private static final int FIRST_CHUNK_BLOCK = 2;
  private static final int HEADER_BYTES = 256;
  private static final int FOOTER_BYTES = 128;
  private static final int PAGE_PREFIX_BYTES = Integer.BYTES + Short.BYTES;
  private static final int MAX_DEPTH = 64;
  private static final String HEX = "([0-9a-f]{1,15})";
  private static final Pattern HEADER =
      Pattern.compile(
          "chunk:%1$s,len:%1$s,[^\n]*root:([0-9a-f]{1,16}),(?:time:%1$s,)?version:%1$s"
              .formatted(HEX));
  private static final Pattern PLACE = Pattern.compile(",block:%1$s,len:%1$s".formatted(HEX));

  /** What looks like a commit. Its version counts up with each, and its time is in milliseconds. */
  record Chunk(long id, Place place, long layoutRoot, long time, long version) {}

  /** A run of blocks. */
  record Place(long block, long blocks) {}

  /** The maps as one commit left them. */
  final class Snapshot {
    private final Map<Long, Place> places = new HashMap<>();
    private final Map<String, String> layout = new HashMap<>();
    private final Map<String, String> meta = new HashMap<>();

    /** Shows the entries of a map from texts to bytes, in the order of their keys. */
    void scan(String map, RecordVisitor visitor) throws IOException {
      walk(
          rootOf(meta.get("name." + map)),
          0,
          (key, page) -> {
            byte[] value = new byte[length(page)];
            page.get(value);
            visitor.accept(key, value);
          });
    }

    /** The layout's own pages may lie in chunks that only its other pages can locate. */
    private void readLayout(Chunk last) throws IOException {
      places.put(last.id(), last.place());
      Deque<Long> waiting = new ArrayDeque<>(List.of(last.layoutRoot()));
      Set<Long> seen = new HashSet<>();
      for (int deferred = 0; !waiting.isEmpty(); ) {
        long position = waiting.remove();
        if (!places.containsKey(chunkOf(position)) && deferred++ < waiting.size()) {
          waiting.add(position);
        } else {
          require(seen.add(position), "a page is its own descendant");
          waiting.addAll(readPage(position, (key, page) -> addToLayout(key, text(page))));
          deferred = 0;
        }
      }
      walk(rootOf(layout.get("meta.id")), 0, (key, page) -> meta.put(key, text(page)));
    }

    private void addToLayout(String key, String value) {
      Matcher place = PLACE.matcher(value);
      if (!key.startsWith("chunk.")) {
        layout.put(key, value);
      } else if (place.find()) {
        places.putIfAbsent(
            hex(key.substring("chunk.".length())),
            new Place(hex(place.group(1)), hex(place.group(2))));
      }
    }

    /** Returns 0 for a map that is empty or missing. */
    private long rootOf(@Nullable String mapId) throws IOException {
      String root = layout.getOrDefault("root." + mapId, "0");
      require(root.matches("[0-9a-f]{1,16}"), "the root of a map is no number");
      return hex(root);
    }

    private void walk(long position, int depth, EntryReader reader) throws IOException {
      require(depth < MAX_DEPTH, "a page is its own descendant");
      if (position != 0) {
        for (long child : readPage(position, reader)) {
          walk(child, depth + 1, reader);
        }
      }
    }

    /** Returns the children of an inner page, or shows the entries of a leaf. */
    private List<Long> readPage(long position, EntryReader reader) throws IOException {
      ByteBuffer page = pageAt(position);
      try {
        number(page); // Its index in the chunk,
        number(page); // and its map.
        int keyCount = length(page);
        byte kind = page.get();
        require(kind == (position & 1), "a page is of the wrong kind");
        List<Long> children = new ArrayList<>();
        if (kind == 1) {
          while (children.size() <= keyCount) {
            children.add(page.getLong());
          }
        } else {
          List<String> keys = new ArrayList<>();
          while (keys.size() < keyCount) {
            keys.add(text(page));
          }
          for (String key : keys) {
            reader.read(key, page);
          }
        }
        return children;
      } catch (BufferUnderflowException | NumberFormatException e) {
        throw new DamagedFileException(path, "a page is garbled", e);
      }
    }

    private ByteBuffer pageAt(long position) throws IOException {
      Interrupts.check();
      Place place = places.get(chunkOf(position));
      if (place == null || !holds(place)) {
        throw new DamagedFileException(path, "a chunk is missing", null);
      }
      int offset = (int) (position >>> 6);
      long room = place.blocks() * BLOCK_BYTES - offset;
      require(offset >= 0 && room >= PAGE_PREFIX_BYTES, "a page lies outside its chunk");
      long start = place.block() * BLOCK_BYTES + offset;
      ByteBuffer prefix = ByteBuffer.wrap(read(start, PAGE_PREFIX_BYTES));
      int length = prefix.getInt();
      int check = (int) chunkOf(position) ^ offset ^ length;
      require(
          prefix.getShort() == (short) (check ^ (check >> 16))
              && length >= PAGE_PREFIX_BYTES
              && length <= room,
          "a page is missing");
      return ByteBuffer.wrap(read(start + PAGE_PREFIX_BYTES, length - PAGE_PREFIX_BYTES));
    }
  }

  /** Takes the value of a key from a leaf. */
  @FunctionalInterface
  private interface EntryReader {
    void read(String key, ByteBuffer page) throws IOException;
  }

  private final Path path;
  private final RandomAccessFile file;
  private final long blocks;

  MvStoreFile(Path path) throws IOException {
    this.path = path;
    this.blocks = Files.size(path) / BLOCK_BYTES;
    this.file = new RandomAccessFile(path.toFile(), "r");
  }

  /** Returns all that has a chunk's two ends, be it whole, torn, overwritten or a user's bytes. */
  List<Chunk> chunks() throws IOException {
    List<Chunk> chunks = new ArrayList<>();
    for (long block = FIRST_CHUNK_BLOCK; block < blocks; block++) {
      Interrupts.check();
      Matcher header = HEADER.matcher(textAt(block * BLOCK_BYTES, HEADER_BYTES));
      if (header.lookingAt()) {
        Place place = new Place(block, hex(header.group(2)));
        String footer =
            "chunk:%s,len:%s,version:%s,"
                .formatted(header.group(1), header.group(2), header.group(5));
        long end = (block + place.blocks()) * BLOCK_BYTES;
        if (holds(place) && textAt(end - FOOTER_BYTES, FOOTER_BYTES).startsWith(footer)) {
          long time = header.group(4) == null ? 0 : hex(header.group(4));
          chunks.add(
              new Chunk(
                  hex(header.group(1)), place, hex(header.group(3)), time, hex(header.group(5))));
        }
      }
    }
    return chunks;
  }

  /**
   * Opens the file as of a chunk. This and the snapshot throw a {@link DamagedFileException} if a
   * page that they need is not there.
   */
  Snapshot at(Chunk last) throws IOException {
    Snapshot snapshot = new Snapshot();
    snapshot.readLayout(last);
    return snapshot;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private boolean holds(Place place) {
    return place.block() + place.blocks() <= blocks;
  }

  private String textAt(long start, int length) throws IOException {
    return new String(read(start, length), ISO_8859_1);
  }

  private byte[] read(long start, int length) throws IOException {
    byte[] bytes = new byte[length];
    file.seek(start);
    file.readFully(bytes);
    return bytes;
  }

  private void require(boolean condition, String why) throws DamagedFileException {
    if (!condition) {
      throw new DamagedFileException(path, why, null);
    }
  }

  private static long chunkOf(long position) {
    return position >>> 38;
  }

  private static long hex(String digits) {
    return Long.parseUnsignedLong(digits, 16);
  }

  /** Seven bits a byte, the lowest first. */
  private static long number(ByteBuffer page) {
    long number = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = page.get();
      number |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return number;
      }
    }
  }

  /** A count of things that follow, each at least a byte long. */
  private static int length(ByteBuffer page) {
    long length = number(page);
    if (length < 0 || length > page.remaining()) {
      throw new BufferUnderflowException();
    }
    return (int) length;
  }

  /** A count of UTF-16 units, and each of those in one to three bytes, as UTF-8 would have it. */
  private static String text(ByteBuffer page) {
    char[] units = new char[length(page)];
    for (int i = 0; i < units.length; i++) {
      int first = Byte.toUnsignedInt(page.get());
      int following = first < 0x80 ? 0 : first < 0xe0 ? 1 : 2;
      int unit = following == 0 ? first : first & (0x3f >> following);
      for (int j = 0; j < following; j++) {
        unit = (unit << 6) | (page.get() & 0x3f);
      }
      units[i] = (char) unit;
    }
    return new String(units);
  }
}
