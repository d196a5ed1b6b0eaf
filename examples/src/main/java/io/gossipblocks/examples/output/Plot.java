package io.gossipblocks.examples.output;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** One panel of a picture. Points that are NaN, or not positive on a log axis, are left out. */
public final class Plot {
  enum Style {
    LINE,
    THEORY,
    POINTS,
    BARS,
    LINKS
  }

  record Series(Style style, String name, double[] x, double[] y) {}

  final String title;
  final String xLabel;
  final String yLabel;
  final List<Series> series = new ArrayList<>();
  boolean logX;
  boolean logY;

  /** Starts a panel; an axis with an empty label is not drawn. */
  public Plot(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  public Plot logX() {
    logX = true;
    return this;
  }

  public Plot logY() {
    logY = true;
    return this;
  }

  /** Adds a curve. A series with an empty name stays out of the legend. */
  public Plot line(String name, double[] x, double[] y) {
    return add(Style.LINE, name, x, y);
  }

  /** Adds a dashed curve of what theory predicts. */
  public Plot theory(String name, double[] x, DoubleUnaryOperator y) {
    return add(Style.THEORY, name, x, Arrays.stream(x).map(y).toArray());
  }

  public Plot points(String name, double[] x, double[] y) {
    return add(Style.POINTS, name, x, y);
  }

  /** Adds a bar at each x, one unit wide, as for a histogram of whole numbers. */
  public Plot bars(String name, double[] x, double[] y) {
    return add(Style.BARS, name, x, y);
  }

  /** Adds a graph's links as thin lines, each given as {x1, y1, x2, y2}. */
  public Plot links(List<double[]> links) {
    return add(Style.LINKS, "", ends(links, 0), ends(links, 1));
  }

  /** Returns 0, 1, ..., count - 1, for an x axis. */
  public static double[] indices(int count) {
    return IntStream.range(0, count).asDoubleStream().toArray();
  }

  private static double[] ends(List<double[]> links, int axis) {
    return links.stream()
        .flatMapToDouble(link -> Arrays.stream(new double[] {link[axis], link[axis + 2]}))
        .toArray();
  }

  private Plot add(Style style, String name, double[] x, double[] y) {
    if (x.length != y.length) {
      throw new IllegalArgumentException(x.length + " x values for " + y.length + " y values");
    }
    series.add(new Series(style, name, x, y));
    return this;
  }
}
