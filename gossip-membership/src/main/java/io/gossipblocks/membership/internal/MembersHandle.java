package io.gossipblocks.membership.internal;

import io.gossipblocks.api.Answers;
import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Measured;
import io.gossipblocks.api.Member;
import io.gossipblocks.api.MemberChange;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.PeerService;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.api.internal.DigestTree;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.membership.internal.list.MemberList;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.list.Tags;
import io.gossipblocks.membership.internal.swim.MembershipSettings;
import io.gossipblocks.membership.internal.swim.Swim;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The application's handle. It reads only snapshots of the list. */
public final class MembersHandle implements Members, Measured {
  private static final Comparator<Member> BY_ID =
      Comparator.comparing(member -> member.peer().id(), Long::compareUnsigned);

  /** The answer of {@link #all}, and what it was made from. */
  private record Sorted(long digest, MemberRecord self, List<Member> members) {}

  private final ProtocolContext context;
  private final String name;
  private final Swim swim;
  private final MemberSampler sampler;
  private final Listeners<MemberChange> changes;
  private final AtomicReference<SortedMap<String, String>> tags;
  private volatile @Nullable Sorted sorted;

  public MembersHandle(ProtocolContext context, PeerSampler peers, MembershipSettings settings) {
    this.context = context;
    this.name = settings.name;
    this.swim = new Swim(context, peers, settings);
    this.sampler = new MemberSampler(context, swim.list(), name);
    this.changes = context.listeners(name);
    this.tags = new AtomicReference<>(settings.tags);
    swim.list().observe(publisherTo(changes));
    swim.start();
  }

  public Swim swim() {
    return swim;
  }

  @Override
  public CompletableFuture<Void> ready() {
    return swim.ready();
  }

  @Override
  public List<Member> all() {
    DigestTree<MemberRecord> listed = swim.list().listed();
    MemberRecord self = swim.self();
    Sorted last = sorted;
    if (last == null || last.digest() != listed.digest() || !last.self().equals(self)) {
      Stream<Member> others =
          listed.list(Span.ALL, listed.size()).stream()
              .filter(record -> record.isLive() && record.id() != self.id())
              .map(Member.class::cast);
      List<Member> members = Stream.concat(Stream.of(self), others).sorted(BY_ID).toList();
      last = new Sorted(listed.digest(), self, members);
      sorted = last;
    }
    return last.members();
  }

  @Override
  public Optional<Member> get(long id) {
    MemberRecord record = id == context.self().id() ? swim.self() : swim.list().get(id);
    return record != null && record.isLive() ? Optional.of(record) : Optional.empty();
  }

  @Override
  public Member self() {
    return swim.self();
  }

  @Override
  public Subscription onChange(Consumer<? super MemberChange> listener) {
    return changes.add(listener);
  }

  @Override
  public Subscription watch(Consumer<? super MemberChange> listener) {
    Listeners<MemberChange> own = context.listeners(name);
    MemberList.Observer publisher = publisherTo(own);
    return observe(
        own.add(listener),
        publisher,
        () ->
            swim.list()
                .listed()
                .list(Span.ALL, Integer.MAX_VALUE)
                .forEach(record -> publisher.onChange(null, record)));
  }

  @Override
  public CompletableFuture<Void> changeTags(Map<String, String> set, Collection<String> remove) {
    tags.updateAndGet(
        old -> {
          SortedMap<String, String> next = Tags.changed(old, set, remove);
          swim.checkFits(next);
          return next;
        });
    return context.<@Nullable Void>call(
        "tag change",
        context.timing().deadline(),
        promise -> {
          swim.setTags(Objects.requireNonNull(tags.get()));
          promise.complete(null);
        });
  }

  @Override
  public <Q, A> CompletableFuture<Answers<A>> ask(
      TagSelector selector, PeerService<Q, A> service, Q question) {
    return Survey.ask(select(selector), service, question);
  }

  @Override
  public Optional<Member> leader(TagSelector selector) {
    return Optional.ofNullable(Leader.of(swim, Objects.requireNonNull(selector, "selector")));
  }

  @Override
  public Subscription watchLeader(
      TagSelector selector, Consumer<? super Optional<Member>> listener) {
    Listeners<Optional<Member>> own = context.listeners(name);
    Leader leader = new Leader(swim, Objects.requireNonNull(selector, "selector"), own);
    return observe(own.add(listener), leader, leader::report);
  }

  @Override
  public void setWillReturn(boolean returns) {
    swim.setWillReturn(returns);
  }

  @Override
  public Optional<Peer> sample() {
    return sampler.sample(1).stream().findFirst();
  }

  @Override
  public List<Peer> sample(int count) {
    return sampler.sample(count);
  }

  @Override
  public List<Peer> view() {
    return sampler.view();
  }

  @Override
  public Subscription onViewChange(Consumer<? super List<Peer>> listener) {
    return sampler.onViewChange(listener);
  }

  @Override
  public void measure(Gauges gauges) {
    List<Member> all = all();
    gauges.set("members", "Members that are alive or suspected, with this node", all.size());
    gauges.set(
        "members.suspected",
        "Members that have not answered lately",
        (double) all.stream().filter(member -> member.status() == Member.Status.SUSPECTED).count());
    gauges.set(
        "members.away",
        "Members that have failed or will return, and keep their place on a ring",
        swim.list().away());
  }

  private MemberList.Observer publisherTo(Listeners<MemberChange> listeners) {
    return (old, now) -> {
      if (now.id() != context.self().id() && !listeners.isEmpty()) {
        MemberChanges.publish(old, now, listeners);
      }
    };
  }

  /** Begins on the protocol thread, so that no change falls between the start and the observer. */
  private Subscription observe(
      Subscription listener, MemberList.Observer observer, Runnable start) {
    context.submit(
        () -> {
          start.run();
          swim.list().observe(observer);
        });
    return () -> {
      listener.close();
      context.submit(() -> swim.list().forget(observer));
    };
  }
}
