package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.Peer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A node in one epoch, as a source of input: it turns its values into each query's terms. */
public final class Contributor {
  /** What outlives the epoch. */
  public interface Source {
    Peer self();

    /** Returns the inputs as they are now. */
    Inputs inputs();

    /** Returns the last finished tally, if any. */
    @Nullable Tally lastTally();

    /** Returns a value's terms under an application's function, or null if it is unknown here. */
    double @Nullable [] terms(Query query, double value);
  }

  /** A column that knows of this node, and the node's terms in it; none stand for zeros. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
  record Entry(Column column, double[] terms) {}

  private static final double[] NOTHING = {};

  private final Source source;
  private final long tag;
  private final Inputs atStart;

  public Contributor(Source source, long tag) {
    this.source = source;
    this.tag = tag;
    this.atStart = source.inputs();
  }

  public long tag() {
    return tag;
  }

  /** Returns the inputs as they were when the epoch began. */
  public Inputs inputs() {
    return atStart;
  }

  /** A name keeps its input for the whole epoch, but one that had none may get its first. */
  private @Nullable Object input(String name) {
    Object input = atStart.get(name);
    return input != null ? input : source.inputs().get(name);
  }

  Entry enter(Column column) {
    Query query = column.query();
    Object input = query.kind() == Kind.LEADER ? Double.valueOf(0) : input(query.name());
    if (query.kind() == Kind.GROUPS) {
      return input instanceof String label ? grouped(column, label) : absent(column);
    }
    return input instanceof Double x ? enter(column, x) : absent(column);
  }

  private Entry enter(Column column, double x) {
    Query query = column.query();
    MergedState state = column.state();
    return switch (query.kind()) {
      case POWER ->
          query.order() < 0 && x <= 0
              ? outside(column)
              : checked(column, state, 1, Math.pow(x, query.order()));
      case LOGARITHM -> checked(column, state, 1, Math.log(x));
      case WEIGHTED -> weighted(column, x);
      case MOMENTS, LOG_NORM -> centred(column, x);
      case HISTOGRAM -> {
        double[] terms = indicator(state, 1 + query.bucketOf(x));
        terms[0] = 1;
        yield new Entry(column, terms);
      }
      case HIGHEST, LOWEST, LEADER -> checked(column, ((TopK) state).with(x, source.self()));
      case QUANTILE, RANKS -> ranked(column, new Point(x, source.self().id()));
      case OWN_MEANS, OWN_MAXIMA -> own(column, x);
      case GROUPS -> absent(column);
    };
  }

  private Entry weighted(Column column, double x) {
    if (!(input(column.query().second()) instanceof Double weight)) {
      return absent(column);
    }
    return weight < 0 ? outside(column) : checked(column, column.state(), weight, weight * x);
  }

  private Entry centred(Column column, double x) {
    Centre centre = (Centre) column.state().merge(new Centre(column.state().width(), tag, x));
    double offset = x - centre.value();
    double base = column.query().kind() == Kind.MOMENTS ? offset : Math.exp(2 * offset);
    double[] terms = new double[centre.width()];
    Arrays.setAll(terms, power -> Math.pow(base, power));
    return checked(column, centre, terms);
  }

  private Entry grouped(Column column, String label) {
    String name = column.query().second();
    if (!((name.isEmpty() ? Double.valueOf(0) : input(name)) instanceof Double x)) {
      return absent(column);
    }
    Groups groups = (Groups) column.state().merge(new Groups(List.of(label)));
    int place = groups.placeOf(label);
    if (place < 0) {
      return checked(column, groups);
    }
    double[] terms = indicator(groups, place);
    terms[place + 1] = x;
    return checked(column, groups, terms);
  }

  private Entry ranked(Column column, Point own) {
    Cells cells = (Cells) column.state();
    Tally last = cells.losesTo(tag) ? source.lastTally() : null;
    Reading reading = last == null ? null : last.read(column.query());
    Distribution known = reading == null ? null : new Distribution(reading);
    if (known != null && !known.isEmpty()) {
      cells = (Cells) cells.merge(cells.cutAt(tag, Thresholds.place(column.query(), known)));
    }
    return checked(column, cells.with(own), indicator(cells, cells.cellOf(own)));
  }

  private Entry own(Column column, double x) {
    double[] terms;
    try {
      terms = source.terms(column.query(), x);
    } catch (RuntimeException e) {
      return outside(column);
    }
    if (terms == null) {
      return absent(column);
    }
    if (terms.length != column.query().order() || !areFinite(terms)) {
      return outside(column);
    }
    if (column.query().kind() == Kind.OWN_MAXIMA) {
      return checked(column, column.state().merge(Maxima.of(terms)));
    }
    double[] weighted = indicator(column.state(), 0);
    System.arraycopy(terms, 0, weighted, 1, terms.length);
    return new Entry(column, weighted);
  }

  private static double[] indicator(MergedState state, int place) {
    double[] terms = new double[state.width()];
    terms[place] = 1;
    return terms;
  }

  private static Entry checked(Column column, MergedState state, double... terms) {
    if (!areFinite(terms)) {
      return new Entry(column.with(Column.OUT_OF_DOMAIN, state), NOTHING);
    }
    return new Entry(state == column.state() ? column : column.with(0, state), terms);
  }

  private static boolean areFinite(double[] terms) {
    for (double term : terms) {
      if (!Double.isFinite(term)) {
        return false;
      }
    }
    return true;
  }

  private static Entry outside(Column column) {
    return checked(column, column.state(), Double.NaN);
  }

  private static Entry absent(Column column) {
    return new Entry(column, NOTHING);
  }
}
