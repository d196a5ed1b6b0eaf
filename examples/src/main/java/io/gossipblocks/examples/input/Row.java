package io.gossipblocks.examples.input;

import java.util.List;

/** One row that is not blank: the line that it starts in, and its trimmed cells. */
record Row(long line, List<String> cells) {
  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  /** Returns the number of cells, without the empty ones at the end. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  long filled() {
    return cells.stream().filter(cell -> !cell.isEmpty()).count();
  }

  String quoted() {
    return TextFile.quote(String.join(" ", cells).strip());
  }
}
