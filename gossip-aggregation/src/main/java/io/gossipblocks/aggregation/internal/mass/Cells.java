package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The merged state of a distribution. Thresholds, which travel with the smallest tag, cut the order
 * of all nodes into cells, and each cell's indicator is averaged. Two things are merged beside
 * them: the first and last node of each cell, which tie the curve to real values, and a random
 * sample, which shows the shape where the thresholds miss it and is the whole of a small cluster.
 */
final class Cells implements MergedState {
  static final int SAMPLE_SIZE = 32;

  private static final Comparator<Point> BY_LOT =
      (a, b) -> Long.compare(Hashing.mix(a.id()), Hashing.mix(b.id()));

  private final int maxThresholds;
  private final long tag;
  private final List<Point> thresholds;
  private final @Nullable Point[] ends; // For each cell its first and its last, or two nulls.
  private final List<Point> sample;
  private final long instance;

  private Cells(
      int maxThresholds,
      long tag,
      List<Point> thresholds,
      @Nullable Point[] ends,
      List<Point> sample) {
    this.maxThresholds = maxThresholds;
    this.tag = tag;
    this.thresholds = thresholds;
    this.ends = ends;
    this.sample = sample;
    this.instance = addAll(0, thresholds);
  }

  static Cells empty(int maxThresholds) {
    return new Cells(maxThresholds, Tags.NONE, List.of(), new Point[2], List.of());
  }

  boolean losesTo(long otherTag) {
    return otherTag < tag;
  }

  /** Returns these cells under a smaller tag, cut by what an earlier tally found, if anything. */
  Cells refined(Query query, long ownTag, @Nullable Tally earlier) {
    Reading reading = earlier == null ? null : earlier.read(query);
    Distribution known = reading == null ? null : new Distribution(reading);
    return known == null || known.isEmpty()
        ? this
        : (Cells) merge(cutAt(ownTag, Thresholds.place(query, known)));
  }

  /** Returns empty cells between these thresholds. */
  private Cells cutAt(long ownTag, List<Point> cuts) {
    return new Cells(maxThresholds, ownTag, cuts, new Point[2 * cuts.size() + 2], List.of());
  }

  Cells with(Point node) {
    return with(new Point[] {node}, false, List.of(node));
  }

  private Cells with(@Nullable Point[] nodes, boolean areInPlace, List<Point> drawn) {
    @Nullable Point[] wider = ends.clone();
    for (int i = 0; i < nodes.length; i++) {
      Point node = nodes[i];
      if (node != null) {
        widen(wider, areInPlace ? i / 2 : cellOf(node), node);
      }
    }
    return new Cells(maxThresholds, tag, thresholds, wider, draw(drawn));
  }

  private static void widen(@Nullable Point[] ends, int cell, Point node) {
    Point first = ends[2 * cell];
    Point last = ends[2 * cell + 1];
    if (first == null || node.compareTo(first) < 0) {
      ends[2 * cell] = node;
    }
    if (last == null || node.compareTo(last) > 0) {
      ends[2 * cell + 1] = node;
    }
  }

  /** Keeps the nodes with the smallest lots, each once. */
  private List<Point> draw(List<Point> more) {
    if (sample.equals(more)) {
      return sample;
    }
    List<Point> all = new ArrayList<>(sample);
    all.addAll(more);
    all.sort(BY_LOT.thenComparing(Comparator.naturalOrder()));
    List<Point> kept = new ArrayList<>(SAMPLE_SIZE);
    for (Point node : all) {
      int size = kept.size();
      if (size == 0 || (size < SAMPLE_SIZE && kept.get(size - 1).id() != node.id())) {
        kept.add(node);
      }
    }
    return kept;
  }

  /** Returns the first cell whose threshold is not before the node. */
  int cellOf(Point node) {
    int found = Collections.binarySearch(thresholds, node);
    return found >= 0 ? found : -found - 1;
  }

  /** Returns the nodes known to be in a cell, in order: its ends, and those of the sample. */
  List<Point> knownIn(int cell) {
    Point first = ends[2 * cell];
    Point last = ends[2 * cell + 1];
    if (first == null || last == null) {
      return List.of();
    }
    List<Point> known = new ArrayList<>();
    known.add(first);
    for (Point node : sample) {
      if (node.compareTo(first) > 0 && node.compareTo(last) < 0) {
        known.add(node);
      }
    }
    if (!last.equals(first)) {
      known.add(last);
    }
    Collections.sort(known);
    return known;
  }

  /** Returns whether the sample holds every node heard of. */
  boolean isComplete() {
    return sample.size() < SAMPLE_SIZE;
  }

  @Override
  public int width() {
    return thresholds.size() + 1;
  }

  @Override
  public MergedState merge(MergedState other) {
    Cells that = (Cells) other;
    return that.tag < tag || (that.tag == tag && that.instance < instance)
        ? that.with(ends, false, sample)
        : with(that.ends, continues(that), that.sample);
  }

  @Override
  public boolean continues(MergedState earlier) {
    return earlier instanceof Cells that && that.tag == tag && that.instance == instance;
  }

  @Override
  public long fingerprint() {
    return addAll(addAll(Fingerprints.add(tag, instance), Arrays.asList(ends)), sample);
  }

  private static long addAll(long print, List<? extends @Nullable Point> points) {
    long all = print;
    for (Point point : points) {
      all = point == null ? all + 1 : point.addTo(all);
    }
    return all;
  }

  @Override
  public int maxBytes() {
    int cell = 1 + 3 * Point.BYTES + Layout.MAX_NUMBER_BYTES;
    return Long.BYTES + 2 + (maxThresholds + 1) * cell + SAMPLE_SIZE * Point.BYTES;
  }

  @Override
  public void write(WireWriter out) {
    out.writeLong(tag).writeList(thresholds, (to, point) -> point.write(to));
    for (int i = 0; i < ends.length; i++) {
      Point end = ends[i];
      if (i % 2 == 0) {
        out.writeBoolean(end != null);
      }
      if (end != null) {
        end.write(out);
      }
    }
    out.writeList(sample, (to, point) -> point.write(to));
  }

  @Override
  public MergedState read(WireReader in) {
    long readTag = in.readLong();
    List<Point> cuts = in.readList(maxThresholds, Point::read);
    Cells cells = cutAt(readTag, Ascending.require("thresholds", cuts, Point::compareTo));
    for (int cell = 0; cell < cells.width(); cell++) {
      for (int left = in.readBoolean() ? 2 : 0; left > 0; left--) {
        Point end = Point.read(in);
        if (cells.cellOf(end) != cell) {
          throw new MalformedMessageException("a node is outside its cell");
        }
        widen(cells.ends, cell, end);
      }
    }
    List<Point> drawn = Ascending.require("lots", in.readList(SAMPLE_SIZE, Point::read), BY_LOT);
    return new Cells(maxThresholds, readTag, cuts, cells.ends, drawn);
  }
}
