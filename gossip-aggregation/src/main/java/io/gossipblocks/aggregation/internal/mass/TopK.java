package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The best few values heard of and their nodes, best first. Ties go to the smaller id. */
public record TopK(int size, boolean lowestWins, List<Place> places) implements MergedState {
  /** One node's value. */
  public record Place(double value, Peer peer) {}

  /** A value, an id, an incarnation and the longest address. */
  private static final int MAX_PLACE_BYTES = 8 + 8 + 9 + 256;

  static TopK empty(int size, boolean lowestWins) {
    return new TopK(size, lowestWins, List.of());
  }

  TopK with(double value, Peer peer) {
    return with(List.of(new Place(value, peer)));
  }

  private TopK with(List<Place> more) {
    Set<Long> placed = new TreeSet<>();
    List<Place> best =
        Stream.concat(places.stream(), more.stream())
            .sorted(bestFirst())
            .filter(place -> placed.add(place.peer.id()))
            .limit(size)
            .toList();
    return new TopK(size, lowestWins, best);
  }

  private Comparator<Place> bestFirst() {
    return Comparator.<Place>comparingDouble(place -> lowestWins ? place.value : -place.value)
        .thenComparing(place -> place.peer.id(), Long::compareUnsigned)
        .thenComparingLong(place -> -place.peer.incarnation());
  }

  @Override
  public int width() {
    return 0;
  }

  @Override
  public MergedState merge(MergedState other) {
    return with(((TopK) other).places);
  }

  @Override
  public boolean restsOn(MergedState own) {
    return ((TopK) own).places.stream().anyMatch(places::contains);
  }

  @Override
  public long fingerprint() {
    long print = 0;
    for (Place place : places) {
      print = Fingerprints.add(Fingerprints.addReal(print, place.value), place.peer.id());
      print = Fingerprints.add(print, place.peer.incarnation());
    }
    return print;
  }

  @Override
  public int maxBytes() {
    return 1 + size * MAX_PLACE_BYTES;
  }

  @Override
  public void write(WireWriter out) {
    out.writeList(places, (to, place) -> to.writeDouble(place.value).writePeer(place.peer));
  }

  @Override
  public MergedState read(WireReader in) {
    List<Place> read = in.readList(size, at -> new Place(at.readFiniteDouble(), at.readPeer()));
    return new TopK(size, lowestWins, Ascending.require("places", read, bestFirst()));
  }
}
