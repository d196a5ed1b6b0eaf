package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.aggregation.internal.mass.Entrant.Entry;
import io.gossipblocks.aggregation.internal.mass.Terms.Given;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Adds up one query's terms: those of two sets of nodes, or an epoch's and their corrections. */
public final class Sums {
  /** A weight that shrinks to this share of itself is what rounding left of none. */
  private static final double CANCELLED = 1e-6;

  private Sums() {}

  /**
   * Returns the sums over no node, in which all are to enter.
   *
   * @param query null to count the nodes only
   * @param earlier shows where to cut a distribution
   */
  public static Tally blank(@Nullable Query query, @Nullable Tally earlier) {
    if (query == null) {
      return Tally.EMPTY;
    }
    MergedState state = query.blank();
    if (state instanceof Cells cells) {
      state = cells.refined(query, Long.MIN_VALUE, earlier);
    }
    return only(Tally.EMPTY, new Entry(new Column(query, 0, state), Entry.NOTHING), 0);
  }

  /** Returns the sums over this node alone, from its present inputs. */
  public static Tally own(Tally blank, Contributor.Source source, long tag) {
    if (blank.layout().columns().isEmpty()) {
      return new Tally(blank.layout(), blank.numbers(), 1);
    }
    Column column = blank.layout().columns().get(0);
    // Sums about two centres can be added, but those of differently cut cells cannot.
    Terms terms = new Terms(source, column.state() instanceof Centre ? tag : Tags.NONE);
    return only(Tally.EMPTY, terms.enter(column, Given.of(column.query(), source.inputs())), 1);
  }

  /** Returns the query of some sums, or null if they only count the nodes. */
  public static @Nullable Query queryOf(Tally sums) {
    return sums.layout().columns().isEmpty() ? null : sums.layout().columns().get(0).query();
  }

  /** Returns the sums over two sets of nodes. */
  public static Tally of(Tally some, Tally others) {
    int nodes = (int) Math.min(Integer.MAX_VALUE, (long) some.summed() + others.summed());
    Query query = queryOf(some);
    Reading first = query == null ? null : some.read(query);
    Reading second = query == null ? null : others.read(query);
    return first == null || second == null
        ? new Tally(some.layout(), some.numbers(), nodes)
        : only(Tally.EMPTY, add(first, second), nodes);
  }

  /** Returns an epoch's count and one of its linear queries, with the corrections to that. */
  public static Tally corrected(Tally epoch, Tally corrections, Query query) {
    Reading base = epoch.read(query);
    Reading more = corrections.read(query);
    if (base == null || more == null) {
      return epoch;
    }
    Entry sum = add(base, more);
    double least =
        query.kind() == Kind.WEIGHTED ? CANCELLED * base.number(0) : 0.5 / Math.max(1, base.size());
    double[] terms = sum.terms();
    weights(sum.column()).forEach(at -> terms[at] = Math.abs(terms[at]) < least ? 0 : terms[at]);
    return only(epoch, sum, 0);
  }

  /** Returns whether more inputs were taken out of a query than it had, as only noise does. */
  public static boolean isOverdrawn(Tally corrected, Query query) {
    Reading reading = corrected.read(query);
    return reading != null && weights(reading.column()).anyMatch(at -> reading.number(at) < 0);
  }

  /** Returns the places of a linear query that say how many nodes have an input. */
  private static IntStream weights(Column column) {
    return column.state() instanceof Groups groups
        ? IntStream.range(0, groups.labels().size()).map(group -> 2 * group)
        : IntStream.of(0);
  }

  /** Returns one tally's count, and a query as another has gathered it. */
  public static Tally counted(Tally count, Reading reading) {
    return only(count, new Entry(reading.column(), terms(reading, reading.state())), 0);
  }

  /** Returns one tally's count, and the only query of another, if it has one. */
  public static Tally recounted(Tally count, Tally other) {
    Query query = queryOf(other);
    Reading reading = query == null ? null : other.read(query);
    return reading == null ? count : counted(count, reading);
  }

  /** Returns a tally's count, and an extreme that knows what two readings do. */
  public static Tally merged(Tally count, Reading one, Reading other) {
    Column column = one.column().with(0, one.state().merge(other.state()));
    return only(count, new Entry(column, Entry.NOTHING), 0);
  }

  /** Adds terms to a column that the tally has. */
  static Tally adding(Tally tally, Entry entry) {
    int index = tally.layout().columns.indexOf(entry.column().query());
    double[] numbers = tally.numbers().clone();
    for (int i = 0; i < entry.terms().length; i++) {
      int place = tally.layout().offset(index) + i;
      double sum = numbers[place] + entry.terms()[i];
      numbers[place] = Double.isFinite(sum) ? sum : numbers[place];
    }
    return new Tally(tally.layout(), numbers);
  }

  private static Entry add(Reading one, Reading other) {
    Column column = one.column().merge(other.column());
    double[] terms = terms(one, column.state());
    double[] more = terms(other, column.state());
    Arrays.setAll(terms, i -> terms[i] + more[i]);
    return Terms.checked(column, column.state(), terms);
  }

  /** Returns a reading's numbers at their places in a later state. */
  private static double[] terms(Reading reading, MergedState later) {
    double[] terms = new double[later.width()];
    if (later instanceof Centre centre && reading.state() instanceof Centre own) {
      Arrays.setAll(terms, k -> Centre.shifted(reading::number, k, own.value() - centre.value()));
    } else if (later.continues(reading.state())) {
      later.carry(reading.state(), reading.numbers(), 0, terms, 0);
    }
    return terms;
  }

  /** Returns the instances of a tally's count, followed by one column. */
  private static Tally only(Tally count, Entry entry, int summed) {
    long[] tags = count.layout().tags;
    Layout layout = new Layout(tags, new Columns(List.of(entry.column())));
    double[] numbers = new double[layout.width()];
    System.arraycopy(count.numbers(), 0, numbers, 0, tags.length);
    System.arraycopy(entry.terms(), 0, numbers, tags.length, entry.terms().length);
    return new Tally(layout, numbers, summed);
  }
}
