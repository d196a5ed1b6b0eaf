package io.gossipblocks.examples.input;

/** How much the examples take on, so that too much is refused at once and not after an hour. */
public final class Limits {
  public static final int MAX_NODES = 10_000_000;
  private static final long MAX_FILE_BYTES = 512 << 20;

  /** The heap that reading needs for each byte of a file: its copies as text, and the result. */
  private static final int HEAP_PER_FILE_BYTE = 12;

  private Limits() {}

  /** Refuses more nodes than {@link #MAX_NODES}, or than fit in the heap. */
  public static void requireNodes(long nodes, long bytesPerNode) {
    BadInput.require(
        nodes <= MAX_NODES,
        nodes + " nodes are more than the limit of " + MAX_NODES + "; use fewer");
    long needed = nodes * bytesPerNode;
    BadInput.require(
        needed <= heap(),
        nodes
            + " nodes do not fit in "
            + (heap() >> 20)
            + " MiB of heap; use at most "
            + heap() / bytesPerNode
            + ", or "
            + moreHeap(needed));
  }

  static int fileBytes() {
    return (int) Math.min(MAX_FILE_BYTES, heap() / HEAP_PER_FILE_BYTE);
  }

  static String tooLarge() {
    String limit = "is larger than the limit of " + (fileBytes() >> 20) + " MiB; use a part of it";
    return fileBytes() == MAX_FILE_BYTES
        ? limit
        : limit
            + ", or for up to "
            + (MAX_FILE_BYTES >> 20)
            + " MiB "
            + moreHeap(MAX_FILE_BYTES * HEAP_PER_FILE_BYTE);
  }

  /** Says what to do when the estimates above fell short. */
  public static String outOfMemory() {
    return "out of memory in "
        + (heap() >> 20)
        + " MiB of heap; use fewer nodes, or "
        + moreHeap(2 * heap());
  }

  private static String moreHeap(long bytes) {
    return "set JAVA_OPTS=-Xmx" + (((bytes + bytes / 8) >> 30) + 1) + "g";
  }

  private static long heap() {
    return Runtime.getRuntime().maxMemory();
  }
}
