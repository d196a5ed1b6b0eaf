package io.gossipblocks.benchmarks;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Every run's figures, and the Markdown table of their medians. */
final class Results {
  private final Map<Side, Map<String, List<Double>>> runs = new HashMap<>();

  void add(Side side, Map<String, Double> figures) {
    Map<String, List<Double>> known = runs.computeIfAbsent(side, s -> new LinkedHashMap<>());
    figures.forEach(
        (name, value) -> known.computeIfAbsent(name, n -> new ArrayList<>()).add(value));
  }

  String table(List<Row> rows) {
    StringBuilder table = new StringBuilder();
    table.append(line("row", "ours", "figure", "value", "against", "value", "ratio"));
    table.append(line("---", "---", "---", "---:", "---", "---:", "---:"));
    for (Row row : rows) {
      for (Side side : row.ours()) {
        if (of(side).isEmpty()) {
          table.append(line(row.name(), side.label(), "", "failed", "", "", ""));
        }
        of(side).forEach((figure, values) -> table.append(lines(row, side, figure, values)));
      }
    }
    return table.toString();
  }

  /** Returns a line for each rival that has this figure or has failed, or else one for ours. */
  private String lines(Row row, Side side, String figure, List<Double> ours) {
    String start = String.join(" | ", row.name(), side.label(), figure, summary(ours));
    StringBuilder lines = new StringBuilder();
    for (Side rival : row.rivalsOf(side)) {
      List<Double> theirs = of(rival).get(figure);
      if (theirs != null) {
        String ratio = number(median(ours) / median(theirs));
        lines.append(line(start, rival.label(), summary(theirs), ratio));
      } else if (of(rival).isEmpty()) {
        lines.append(line(start, rival.label(), "failed", ""));
      }
    }
    return lines.isEmpty() ? line(start, "", "", "") : lines.toString();
  }

  private static String line(String... cells) {
    return "| " + String.join(" | ", cells) + " |\n";
  }

  private Map<String, List<Double>> of(Side side) {
    return runs.getOrDefault(side, Map.of());
  }

  private static String summary(List<Double> values) {
    String range = number(Collections.min(values)) + " to " + number(Collections.max(values));
    return number(median(values)) + (values.size() > 1 ? " (" + range + ")" : "");
  }

  private static double median(List<Double> values) {
    return Probe.median(values.stream().mapToDouble(Double::doubleValue).toArray());
  }

  private static String number(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(3)).stripTrailingZeros().toPlainString()
        : "";
  }
}
