package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/** A place in the order of all nodes: by value, and among equal values by unsigned id. */
record Point(double value, long id) implements Comparable<Point> {
  static final int BYTES = Double.BYTES + Long.BYTES;

  Point {
    value += 0.0; // Turns -0 into 0.
  }

  /** Returns the point that comes after every node with this value. */
  static Point after(double value) {
    return new Point(value, -1L);
  }

  boolean ties(Point other) {
    return value == other.value;
  }

  @Override
  public int compareTo(Point other) {
    return ties(other) ? Long.compareUnsigned(id, other.id) : Double.compare(value, other.value);
  }

  long addTo(long print) {
    return Fingerprints.add(print + id, Double.doubleToLongBits(value));
  }

  void write(WireWriter out) {
    out.writeDouble(value).writeLong(id);
  }

  static Point read(WireReader in) {
    return new Point(in.readFiniteDouble(), in.readLong());
  }
}
