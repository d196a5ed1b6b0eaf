package io.gossipblocks.api;

import io.gossipblocks.api.internal.Checks;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Picks the members that have some tags with given values. Immutable. */
public final class TagSelector {
  private static final TagSelector ALL = new TagSelector(new TreeMap<>());

  private final SortedMap<String, String> tags;

  private TagSelector(SortedMap<String, String> tags) {
    this.tags = Collections.unmodifiableSortedMap(tags);
  }

  /** Returns the selector that every member matches. */
  public static TagSelector all() {
    return ALL;
  }

  /** Returns the selector of the members whose tag has this value. */
  public static TagSelector tag(String key, String value) {
    return ALL.and(key, value);
  }

  /**
   * Returns a copy that also requires this tag.
   *
   * @throws IllegalArgumentException if it requires another value for that key already
   */
  public TagSelector and(String key, String value) {
    SortedMap<String, String> more = new TreeMap<>(tags);
    String other =
        more.put(Checks.name("a tag's key", key), Objects.requireNonNull(value, "value"));
    if (other != null && !other.equals(value)) {
      throw new IllegalArgumentException(
          "no member's tag \"" + key + "\" is both \"" + other + "\" and \"" + value + "\"");
    }
    return new TagSelector(more);
  }

  /** Returns the tags that it requires. */
  public SortedMap<String, String> tags() {
    return tags;
  }

  /** Returns whether a member has them all. */
  public boolean matches(Member member) {
    for (Map.Entry<String, String> tag : tags.entrySet()) {
      if (!tag.getValue().equals(member.tag(tag.getKey()).orElse(null))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TagSelector that && tags.equals(that.tags);
  }

  @Override
  public int hashCode() {
    return tags.hashCode();
  }

  @Override
  public String toString() {
    return "TagSelector" + tags;
  }
}
