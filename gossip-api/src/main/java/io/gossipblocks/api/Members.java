package io.gossipblocks.api;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The full list of a cluster's members, as this node knows it. Lists agree a moment after each
 * change; across a partition each side lists itself. As a {@link PeerSampler} it gives a view of up
 * to 30 members that are alive. Only the library implements it.
 */
public interface Members extends PeerSampler {
  /** The most that one member's keys and values may take together, in bytes of UTF-8. */
  int MAX_TAG_BYTES = 16 * 1024;

  /** The most tags that one member may have. */
  int MAX_TAGS = 1024;

  /** Returns the members that are alive or suspected, this node too, by id. Immutable. */
  List<Member> all();

  /** Returns those of {@link #all} that match. */
  default List<Member> select(TagSelector selector) {
    return all().stream().filter(selector::matches).toList();
  }

  /** Returns the one of {@link #all} with this id. */
  Optional<Member> get(long id);

  /** Returns this node, with its tags. */
  Member self();

  /** Tells a listener each later change of another member. */
  Subscription onChange(Consumer<? super MemberChange> listener);

  /**
   * Tells a listener that each of the present other members has joined, and then each change. So it
   * misses nothing, and hears nothing twice.
   */
  Subscription watch(Consumer<? super MemberChange> listener);

  /** Sets one of this node's tags, as {@link #changeTags} does. */
  default CompletableFuture<Void> setTag(String key, String value) {
    return changeTags(Collections.singletonMap(key, value), List.of());
  }

  /** Removes one of this node's tags, as {@link #changeTags} does. */
  default CompletableFuture<Void> removeTag(String key) {
    return changeTags(Collections.emptyMap(), List.of(key));
  }

  /**
   * Removes some of this node's tags and sets others, in one step that no member sees half of. The
   * future ends once {@link #self} shows the change, which the others learn a moment later.
   *
   * @throws IllegalArgumentException if a key is empty, above 128 bytes or holds a control
   *     character, or if the tags would exceed {@link #MAX_TAG_BYTES} or {@link #MAX_TAGS}
   */
  CompletableFuture<Void> changeTags(Map<String, String> set, Collection<String> remove);

  /**
   * Asks all that match at once, this node too, and tells who has answered and who has not. The
   * future ends when the last has, or at the service's deadline, and does not fail.
   *
   * @param service from a {@link Messenger}
   * @throws IllegalArgumentException if the question is too large for the service
   */
  <Q, A> CompletableFuture<Answers<A>> ask(
      TagSelector selector, PeerService<Q, A> service, Q question);

  /** Returns the leader among all members; see {@link #leader(TagSelector)}. */
  default Optional<Member> leader() {
    return leader(TagSelector.all());
  }

  /**
   * Returns the member that has matched for longest, which stays the leader until it leaves, fails
   * or stops matching. Empty if none matches, and until this node has joined.
   *
   * <p>It is no lock. Each side of a partition has a leader, and a leader that was paused acts as
   * one until it learns that it has failed.
   */
  Optional<Member> leader(TagSelector selector);

  /** Tells a listener the present leader among those that match, and then each new one. */
  Subscription watchLeader(TagSelector selector, Consumer<? super Optional<Member>> listener);

  /**
   * Sets whether this node says, when it leaves, that it will be back under the same id. A hash
   * ring then keeps its place as after a crash, and a store on that ring hands nothing over. Set it
   * before restarting a node whose data is on disk; it is off by default.
   */
  void setWillReturn(boolean returns);
}
