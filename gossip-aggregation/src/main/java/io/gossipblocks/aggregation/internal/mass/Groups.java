package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Hashing;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * The labels heard of, in order. Each has a weight and a sum, which are 0 at a node that has not
 * heard of it. One label more than the limit is kept, to show that the limit was passed.
 */
public record Groups(List<String> labels) implements MergedState {
  public static final int MAX_GROUPS = 64;
  public static final int MAX_LABEL_BYTES = 64;

  static final Groups NONE = new Groups(List.of());

  private static Groups of(List<String> some, List<String> more) {
    return new Groups(
        Stream.concat(some.stream(), more.stream())
            .distinct()
            .sorted()
            .limit(MAX_GROUPS + 1)
            .toList());
  }

  /** Returns where a label's weight is, or a negative number. Its sum follows. */
  int placeOf(String label) {
    return 2 * Collections.binarySearch(labels, label);
  }

  @Override
  public int width() {
    return 2 * labels.size();
  }

  @Override
  public MergedState merge(MergedState other) {
    return of(labels, ((Groups) other).labels);
  }

  @Override
  public void carry(MergedState earlier, double[] from, int fromAt, double[] to, int toAt) {
    List<String> before = ((Groups) earlier).labels;
    for (int i = 0; i < before.size(); i++) {
      int place = placeOf(before.get(i));
      if (place >= 0) {
        System.arraycopy(from, fromAt + 2 * i, to, toAt + place, 2);
      }
    }
  }

  @Override
  public long fingerprint() {
    long print = 0;
    for (String label : labels) {
      print = Fingerprints.add(print, Hashing.of(label));
    }
    return print;
  }

  @Override
  public int maxBytes() {
    return 1 + (MAX_GROUPS + 1) * (1 + MAX_LABEL_BYTES + 2 * Layout.MAX_NUMBER_BYTES);
  }

  @Override
  public void write(WireWriter out) {
    out.writeList(labels, WireWriter::writeString);
  }

  @Override
  public MergedState read(WireReader in) {
    List<String> read = in.readList(MAX_GROUPS + 1, label -> label.readString(MAX_LABEL_BYTES));
    return new Groups(Ascending.require("labels", read, String::compareTo));
  }
}
