package io.gossipblocks.membership.internal.list;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Hashing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One version of a member's tags, named by its hash. A version is only ever replaced whole, so a
 * removed key needs no tombstone and cannot come back. Immutable.
 */
public final class Tags {
  public static final Tags NONE = of(List.of());

  private static final int HASH_BYTES = Long.BYTES;

  /** A tag, with the revision at which it got its value: 0 if the member joined with it. */
  private record Stamped(String key, String value, long since) {}

  /** The way from the version whose hash is {@code base} to another. */
  public record Changes(long base, List<String> removed, Tags set) {}

  private final List<Stamped> byKey;
  private final long hash;

  /** The size on the wire, or 0 if only the hash is known. */
  private final int bytes;

  private Tags(List<Stamped> byKey, long hash, int bytes) {
    this.byKey = byKey;
    this.hash = hash;
    this.bytes = bytes;
  }

  private static Tags of(Collection<Stamped> byKey) {
    long hash = 0;
    for (Stamped tag : byKey) {
      hash = Hashing.mix(hash + Hashing.of(tag.key()));
      hash = Hashing.mix(Hashing.mix(hash + Hashing.of(tag.value())) + tag.since());
    }
    WireWriter counter = WireWriter.counting().writeList(byKey, Tags::writeTag);
    return new Tags(List.copyOf(byKey), hash, counter.size());
  }

  public static Tags ofHash(long hash) {
    return new Tags(List.of(), hash, 0);
  }

  /** Returns the tags after a user's change, or refuses it. */
  public static SortedMap<String, String> changed(
      SortedMap<String, String> tags, Map<String, String> set, Collection<String> remove) {
    TreeMap<String, String> next = new TreeMap<>(tags);
    remove.forEach(next::remove);
    for (Map.Entry<String, String> tag : set.entrySet()) {
      String key = Checks.name("a tag's key", tag.getKey());
      String value = Objects.requireNonNull(tag.getValue(), "a tag's value");
      if (!UTF_8.newEncoder().canEncode(key + "=" + value)) {
        throw new IllegalArgumentException("the tag \"" + key + "\" holds half a surrogate pair");
      }
      next.put(key, value);
    }
    Checks.range("the number of tags", next.size(), 0, Members.MAX_TAGS);
    Checks.size("the map of tags", textBytes(next), Members.MAX_TAG_BYTES);
    return Collections.unmodifiableSortedMap(next);
  }

  /** Returns the version with these values, of which the new ones get this revision. */
  public Tags with(SortedMap<String, String> values, long revision) {
    List<Stamped> next = new ArrayList<>();
    for (Map.Entry<String, String> value : values.entrySet()) {
      Stamped old = find(value.getKey());
      next.add(
          old != null && old.value().equals(value.getValue())
              ? old
              : new Stamped(value.getKey(), value.getValue(), revision));
    }
    return of(next);
  }

  public Changes changesSince(Tags base) {
    return new Changes(
        base.hash,
        base.byKey.stream().map(Stamped::key).filter(key -> find(key) == null).toList(),
        of(byKey.stream().filter(tag -> !tag.equals(base.find(tag.key()))).toList()));
  }

  /** Returns the version with a hash, if it is this one or the changes lead to it from here. */
  public @Nullable Tags toward(long wanted, @Nullable Changes changes) {
    if (wanted == hash) {
      return this;
    }
    if (changes == null || changes.base() != hash) {
      return null;
    }
    Map<String, Stamped> next = new TreeMap<>();
    byKey.forEach(tag -> next.put(tag.key(), tag));
    changes.removed().forEach(next::remove);
    changes.set().byKey.forEach(tag -> next.put(tag.key(), tag));
    Tags result = of(next.values());
    return result.hash == wanted && result.isWithinLimits() ? result : null;
  }

  /** Returns the shortest form that names this version. */
  public Tags hashOnly() {
    return bytes <= HASH_BYTES ? this : ofHash(hash);
  }

  public boolean isKnown() {
    return bytes > 0;
  }

  public long hash() {
    return hash;
  }

  public int bytes() {
    return bytes;
  }

  public @Nullable String get(String key) {
    Stamped tag = find(key);
    return tag == null ? null : tag.value();
  }

  /** Returns the revision at which a tag got its value. */
  public long since(String key) {
    Stamped tag = find(key);
    return tag == null ? 0 : tag.since();
  }

  public SortedMap<String, String> toMap() {
    SortedMap<String, String> map = new TreeMap<>();
    byKey.forEach(tag -> map.put(tag.key(), tag.value()));
    return Collections.unmodifiableSortedMap(map);
  }

  public void write(WireWriter out) {
    out.writeList(byKey, Tags::writeTag);
  }

  public static Tags read(WireReader in) {
    List<Stamped> read = in.readList(Members.MAX_TAGS, Tags::readTag);
    if (read.isEmpty()) {
      return NONE;
    }
    for (int i = 1; i < read.size(); i++) {
      if (read.get(i - 1).key().compareTo(read.get(i).key()) >= 0) {
        throw new MalformedMessageException("tags are not in order");
      }
    }
    Tags tags = of(read);
    if (!tags.isWithinLimits()) {
      throw new MalformedMessageException("tags are above their limit");
    }
    return tags;
  }

  private static void writeTag(WireWriter out, Stamped tag) {
    out.writeString(tag.key()).writeString(tag.value()).writeVarLong(tag.since());
  }

  private static Stamped readTag(WireReader in) {
    return new Stamped(
        in.readString(Checks.MAX_NAME_BYTES),
        in.readString(Members.MAX_TAG_BYTES),
        in.readVarLong());
  }

  private boolean isWithinLimits() {
    return byKey.size() <= Members.MAX_TAGS
        && (bytes <= Members.MAX_TAG_BYTES || textBytes(toMap()) <= Members.MAX_TAG_BYTES);
  }

  private static int textBytes(SortedMap<String, String> tags) {
    return tags.entrySet().stream()
        .mapToInt(tag -> (tag.getKey() + tag.getValue()).getBytes(UTF_8).length)
        .sum();
  }

  private @Nullable Stamped find(String key) {
    int low = 0;
    for (int high = byKey.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      int order = byKey.get(middle).key().compareTo(key);
      if (order == 0) {
        return byKey.get(middle);
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return null;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tags that && hash == that.hash && bytes == that.bytes;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(hash);
  }
}
