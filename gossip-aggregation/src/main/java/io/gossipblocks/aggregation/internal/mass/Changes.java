package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.aggregation.internal.mass.Terms.Given;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Puts into a tally how a node's inputs have changed since an epoch read them.
 *
 * <p>A linear query gets the new terms minus the old, so its mean is what the epoch's mean lacks.
 * An extreme or a distribution cannot forget an input. It is gathered whole, and begins anew when
 * it rests on a value that is gone.
 */
public final class Changes implements Entrant {
  /** What this node has put in last; for an extreme also all that it has merged, as one state. */
  private record Put(Given given, MergedState merged) {}

  private final Contributor base;
  private final boolean follows;
  private final Map<Long, Put> put = new HashMap<>(2);

  /**
   * Starts from a node in its epoch.
   *
   * @param follows false for a node that only helps to average the changes of others
   */
  public Changes(Contributor base, boolean follows) {
    this.base = base;
    this.follows = follows;
  }

  private Given now(Query query) {
    return follows ? Given.of(query, base.source().inputs()) : base.given(query);
  }

  @Override
  public int weight() {
    return base.isBystander() ? 0 : 1;
  }

  @Override
  public Entry enter(Column column) {
    Query query = column.query();
    Given now = now(query);
    put.put(query.key(), new Put(now, alone(query, now)));
    if (!query.kind().isLinear()) {
      return new Terms(base.source(), base.tag()).enter(column, now);
    }
    return weight() == 0
        ? new Entry(column, Entry.NOTHING)
        : difference(column, base.given(query), now);
  }

  /** Returns the tally with every change to the inputs of the epoch's linear queries. */
  public Tally corrected(Tally tally, Layout epoch) {
    Tally next = tally;
    for (Column original : weight() == 0 ? List.<Column>of() : epoch.columns()) {
      Query query = original.query();
      if (query.kind().isLinear() && query.key() != Query.BALLOT.key()) {
        next = corrected(next, original);
      }
    }
    return next;
  }

  private Tally corrected(Tally tally, Column original) {
    Query query = original.query();
    Given now = now(query);
    Column column = tally.layout().column(query);
    Put before = column == null ? null : put.get(query.key());
    if (column == null || before == null) {
      MergedState state = original.state() instanceof Centre centre ? centre : query.blank();
      return now.equals(base.given(query)) ? tally : tally.with(new Column(query, 0, state), this);
    }
    if (now.equals(before.given)) {
      return tally;
    }
    put.put(query.key(), new Put(now, before.merged));
    Entry change = difference(column, before.given, now);
    return Sums.adding(tally.with(change.column(), this), change);
  }

  /**
   * Returns the tally with every change that matters to the epoch's other queries.
   *
   * @param age the epoch's, in milliseconds
   * @param lifetime the least milliseconds from one new beginning to the next
   */
  public Tally renewed(Tally tally, Layout epoch, long age, long lifetime) {
    Tally next = tally;
    for (Column original : weight() == 0 ? List.<Column>of() : epoch.columns()) {
      Kind kind = original.query().kind();
      if (!kind.isLinear() && (!kind.isDistribution() || original.is(Column.FOLLOWED))) {
        Column own = next.layout().column(original.query());
        boolean mayRestart = own == null || Math.abs(age - own.since()) >= lifetime;
        next = renewed(next, own == null ? original : own, mayRestart, age);
      }
    }
    return next;
  }

  private Tally renewed(Tally tally, Column column, boolean mayRestart, long age) {
    Query query = column.query();
    Given now = now(query);
    Put before = column.since() == 0 ? null : put.get(query.key());
    if (before == null) {
      Given given = base.given(query);
      if (given.equals(now)) {
        return tally;
      }
      before = new Put(given, alone(query, given));
    }
    if (query.kind().isDistribution()) {
      return mayRestart && !now.equals(before.given) ? restarted(tally, query, age) : tally;
    }
    MergedState own = alone(query, now);
    MergedState merged = before.merged.merge(own);
    if (mayRestart
        && merged.fingerprint() != own.fingerprint()
        && column.state().restsOn(before.merged)) {
      return restarted(tally, query, age);
    }
    MergedState risen = column.state().merge(own);
    if (risen.fingerprint() == column.state().fingerprint()) {
      return tally;
    }
    if (column.since() == 0) {
      return restarted(tally, query, age);
    }
    put.put(query.key(), new Put(now, merged));
    return tally.with(column.with(0, risen), this);
  }

  /** Returns the tally in which a query is gathered anew, from this many milliseconds on. */
  public Tally restarted(Tally tally, Query query, long age) {
    Column last = tally.layout().column(query);
    long since = Math.max(Math.max(1, age), last == null ? 0 : last.since() + 1);
    return tally.with(new Column(query, 0, Math.min(since, Column.MAX_SINCE), query.blank()), this);
  }

  /** Returns the extreme of this node alone. */
  private MergedState alone(Query query, Given given) {
    Column blank = new Column(query, 0, query.blank());
    return query.kind().isLinear() || query.kind().isDistribution()
        ? blank.state()
        : new Terms(base.source(), Tags.NONE).enter(blank, given).column().state();
  }

  private Entry difference(Column column, Given from, Given to) {
    Terms terms = new Terms(base.source(), Tags.NONE);
    // A new label moves the places, so both are taken in the column that knows them both.
    Entry gained = terms.enter(terms.enter(column, from).column(), to);
    Entry lost = terms.enter(gained.column(), from);
    double[] change = Arrays.copyOf(gained.terms(), gained.column().state().width());
    for (int i = 0; i < lost.terms().length; i++) {
      change[i] -= lost.terms()[i];
    }
    return Terms.checked(gained.column(), gained.column().state(), change);
  }
}
