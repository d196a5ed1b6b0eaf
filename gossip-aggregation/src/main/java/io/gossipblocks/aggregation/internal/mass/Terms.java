package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.aggregation.internal.mass.Entrant.Entry;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns a node's inputs into each query's terms.
 *
 * @param tag with which the node bids to set a centre or thresholds; {@link Tags#NONE} for no bid
 */
record Terms(Contributor.Source source, long tag) {
  /** What a query reads of one node, under its two names. */
  record Given(@Nullable Object first, @Nullable Object second) {
    static final Given NOTHING = new Given(null, null);

    static Given of(Query query, Inputs inputs) {
      return query.kind() == Kind.LEADER
          ? new Given(0.0, null)
          : new Given(
              inputs.get(query.name()), readsTwo(query) ? inputs.get(query.second()) : null);
    }

    private static boolean readsTwo(Query query) {
      return query.kind() == Kind.WEIGHTED || query.kind() == Kind.GROUPS;
    }

    Given orElse(Given other) {
      return new Given(first != null ? first : other.first, second != null ? second : other.second);
    }
  }

  Entry enter(Column column, Given given) {
    Object input = given.first();
    return switch (column.query().kind()) {
      case GROUPS ->
          input instanceof String label ? grouped(column, label, given.second()) : absent(column);
      case VECTOR -> input instanceof List<?> vector ? elements(column, vector) : absent(column);
      default -> input instanceof Double x ? enter(column, x, given.second()) : absent(column);
    };
  }

  private Entry enter(Column column, double x, @Nullable Object second) {
    Query query = column.query();
    MergedState state = column.state();
    return switch (query.kind()) {
      case POWER ->
          query.order() < 0 && x <= 0
              ? outside(column)
              : checked(column, state, 1, Math.pow(x, query.order()));
      case LOGARITHM -> checked(column, state, 1, Math.log(x));
      case WEIGHTED -> weighted(column, x, second);
      case MOMENTS, LOG_NORM -> centred(column, x);
      case HISTOGRAM -> {
        double[] terms = indicator(state, 1 + query.bucketOf(x));
        terms[0] = 1;
        yield new Entry(column, terms);
      }
      case HIGHEST, LOWEST, LEADER -> checked(column, ((TopK) state).with(x, source.self()));
      case QUANTILE, RANKS -> ranked(column, new Point(x, source.self().id()));
      case OWN_MEANS, OWN_MAXIMA -> own(column, x);
      case GROUPS, VECTOR -> absent(column);
    };
  }

  private static Entry weighted(Column column, double x, @Nullable Object second) {
    if (!(second instanceof Double weight)) {
      return absent(column);
    }
    return weight < 0 ? outside(column) : checked(column, column.state(), weight, weight * x);
  }

  private Entry centred(Column column, double x) {
    Centre centre = (Centre) column.state();
    if (tag != Tags.NONE) {
      centre = (Centre) centre.merge(new Centre(centre.width(), tag, x));
    }
    double offset = x - centre.value();
    double base = column.query().kind() == Kind.MOMENTS ? offset : Math.exp(2 * offset);
    double[] terms = new double[centre.width()];
    Arrays.setAll(terms, power -> Math.pow(base, power));
    return checked(column, centre, terms);
  }

  private static Entry grouped(Column column, String label, @Nullable Object second) {
    String name = column.query().second();
    if (!((name.isEmpty() ? Double.valueOf(0) : second) instanceof Double x)) {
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
    if (cells.losesTo(tag)) {
      cells = cells.refined(column.query(), tag, source.lastTally());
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
    return present(column, terms);
  }

  private static Entry elements(Column column, List<?> vector) {
    return vector.size() == column.query().order()
        ? present(column, vector.stream().mapToDouble(x -> (Double) x).toArray())
        : outside(column);
  }

  private static Entry present(Column column, double[] terms) {
    double[] weighted = indicator(column.state(), 0);
    System.arraycopy(terms, 0, weighted, 1, terms.length);
    return new Entry(column, weighted);
  }

  private static double[] indicator(MergedState state, int place) {
    double[] terms = new double[state.width()];
    terms[place] = 1;
    return terms;
  }

  static Entry checked(Column column, MergedState state, double... terms) {
    if (!areFinite(terms)) {
      return new Entry(column.with(Column.OUT_OF_DOMAIN, state), Entry.NOTHING);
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
    return new Entry(column, Entry.NOTHING);
  }
}
