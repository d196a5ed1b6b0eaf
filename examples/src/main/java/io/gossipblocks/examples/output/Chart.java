package io.gossipblocks.examples.output;

import io.gossipblocks.examples.output.Plot.Series;
import io.gossipblocks.examples.output.Plot.Style;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Ellipse2D;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.annotations.XYLineAnnotation;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.DatasetRenderingOrder;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.StandardXYBarPainter;
import org.jfree.chart.renderer.xy.XYBarRenderer;
import org.jfree.chart.renderer.xy.XYItemRenderer;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.Layer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.xy.DefaultXYDataset;
import org.jfree.data.xy.XYBarDataset;

/** Turns a {@link Plot} into a JFreeChart. */
final class Chart {
  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 16);
  private static final Font TEXT = new Font(Font.SANS_SERIF, Font.PLAIN, 14);
  private static final Color GRID = new Color(0xe4e4e4);
  private static final Color LINK = new Color(0x800072b2, true);

  /** Okabe and Ito's colours, which colour-blind readers can tell apart, and three more. */
  private static final int[] COLOURS = {
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x999933, 0x882255,
    0x777777
  };

  private Chart() {}

  static JFreeChart of(Plot plot) {
    List<Series> series = plot.series.stream().map(s -> drawable(plot, s)).toList();
    XYPlot canvas = new XYPlot();
    canvas.setDomainAxis(axis(plot.xLabel, plot.logX, values(series, true), false));
    boolean bars = series.stream().anyMatch(s -> s.style() == Style.BARS);
    canvas.setRangeAxis(axis(plot.yLabel, plot.logY, values(series, false), bars));
    canvas.setDomainGridlinesVisible(!plot.xLabel.isEmpty());
    canvas.setRangeGridlinesVisible(!plot.yLabel.isEmpty());
    canvas.setDomainGridlinePaint(GRID);
    canvas.setRangeGridlinePaint(GRID);
    canvas.setDomainGridlineStroke(new BasicStroke(1));
    canvas.setRangeGridlineStroke(new BasicStroke(1));
    canvas.setAxisOffset(RectangleInsets.ZERO_INSETS);
    canvas.setDatasetRenderingOrder(DatasetRenderingOrder.FORWARD);
    int colour = 0;
    int theories = 0;
    for (int i = 0; i < series.size(); i++) {
      Series one = series.get(i);
      DefaultXYDataset data = new DefaultXYDataset();
      data.addSeries(one.name(), new double[][] {one.x(), one.y()});
      canvas.setDataset(i, one.style() == Style.BARS ? new XYBarDataset(data, 0.85) : data);
      XYItemRenderer renderer = renderer(one);
      boolean black =
          one.style() == Style.LINKS || (one.style() == Style.THEORY && theories++ == 0);
      renderer.setSeriesPaint(
          0, black ? Color.BLACK : new Color(COLOURS[colour++ % COLOURS.length]));
      renderer.setSeriesVisibleInLegend(0, !one.name().isEmpty());
      canvas.setRenderer(i, renderer);
    }
    JFreeChart chart = new JFreeChart(plot.title, TITLE, canvas, true);
    chart.setBackgroundPaint(Color.WHITE);
    chart.setPadding(new RectangleInsets(8, 8, 8, 16));
    chart.getLegend().setItemFont(TEXT);
    chart.getLegend().setItemLabelPadding(new RectangleInsets(2, 4, 2, 12));
    return chart;
  }

  private static XYItemRenderer renderer(Series series) {
    Style style = series.style();
    double[] x = series.x();
    double[] y = series.y();
    if (style == Style.BARS) {
      XYBarRenderer bars = new XYBarRenderer();
      bars.setBarPainter(new StandardXYBarPainter());
      bars.setShadowVisible(false);
      return bars;
    }
    boolean curve = style == Style.LINE || style == Style.THEORY;
    XYLineAndShapeRenderer renderer =
        new XYLineAndShapeRenderer(curve, style == Style.POINTS || (curve && x.length == 1));
    double size = x.length > 3000 ? 2 : x.length > 300 ? 4 : 7;
    renderer.setSeriesShape(0, new Ellipse2D.Double(-size / 2, -size / 2, size, size));
    renderer.setLegendShape(0, new Ellipse2D.Double(-4, -4, 8, 8));
    renderer.setDrawSeriesLineAsPath(true);
    float[] dashes = style == Style.THEORY ? new float[] {6, 5} : null;
    renderer.setSeriesStroke(
        0, new BasicStroke(2, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, dashes, 0));
    for (int k = 0; style == Style.LINKS && k < x.length; k += 2) {
      if (Double.isFinite(x[k] + y[k] + x[k + 1] + y[k + 1])) {
        renderer.addAnnotation(
            new XYLineAnnotation(x[k], y[k], x[k + 1], y[k + 1], new BasicStroke(0.7f), LINK),
            Layer.BACKGROUND);
      }
    }
    return renderer;
  }

  private static ValueAxis axis(String label, boolean log, double[] values, boolean fromZero) {
    double min = Arrays.stream(values).min().orElse(1);
    double max = Arrays.stream(values).max().orElse(1);
    ValueAxis axis = log ? logAxis(min, max) : linearAxis(values, max - min, fromZero);
    axis.setLabel(label);
    axis.setVisible(!label.isEmpty());
    axis.setLabelFont(TEXT);
    axis.setTickLabelFont(TEXT);
    return axis;
  }

  private static ValueAxis linearAxis(double[] values, double range, boolean fromZero) {
    NumberAxis axis = new NumberAxis();
    axis.setAutoRangeIncludesZero(fromZero);
    axis.setAutoRangeStickyZero(fromZero);
    axis.setLowerMargin(0.03);
    axis.setUpperMargin(0.03);
    // A flat curve would otherwise get an axis a hundred-millionth wide.
    double size = Arrays.stream(values).map(Math::abs).max().orElse(0);
    axis.setAutoRangeMinimumSize(
        size == 0 ? 1 : range == 0 ? size / 5 : Math.max(size / 1e6, 1e-300));
    if (range >= 1 && Arrays.stream(values).allMatch(v -> v == Math.rint(v))) {
      axis.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
    }
    return axis;
  }

  /** Spans whole powers of ten, with at most a dozen of them labelled. */
  private static ValueAxis logAxis(double min, double max) {
    double low = Math.floor(Math.log10(min));
    double high = Math.max(low + 1, Math.ceil(Math.log10(max)));
    // Without a margin, rounding can cost the outermost powers their labels.
    double margin = 0.02 * (high - low);
    LogAxis axis = new LogAxis();
    axis.setSmallestValue(1e-300);
    axis.setRange(
        Math.pow(10, Math.max(-299.5, low - margin)), Math.pow(10, Math.min(300, high + margin)));
    axis.setTickUnit(new NumberTickUnit(Math.ceil((high - low) / 12)));
    return axis;
  }

  private static double[] values(List<Series> series, boolean ofX) {
    return series.stream()
        .flatMapToDouble(s -> DoubleStream.of(ofX ? s.x() : s.y()))
        .filter(Double::isFinite)
        .toArray();
  }

  private static Series drawable(Plot plot, Series series) {
    double[] x = drawable(series.x(), plot.logX);
    return new Series(series.style(), series.name(), x, drawable(series.y(), plot.logY));
  }

  private static double[] drawable(double[] values, boolean log) {
    return Arrays.stream(values)
        .map(v -> Math.abs(v) < 1e298 && (!log || v > 1e-298) ? v : Double.NaN)
        .toArray();
  }
}
