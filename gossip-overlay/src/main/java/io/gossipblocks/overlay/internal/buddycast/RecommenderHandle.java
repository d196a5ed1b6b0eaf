package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.overlay.Buddy;
import io.gossipblocks.overlay.Preferences;
import io.gossipblocks.overlay.Recommendation;
import io.gossipblocks.overlay.Recommender;
import io.gossipblocks.overlay.internal.buddycast.Contacts.Contact;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds the user's ratings, and shows BuddyCast's lists to the application. */
public final class RecommenderHandle implements Recommender {
  private record Match(Peer peer, double similarity, Preferences preferences) implements Buddy {}

  private final ProtocolContext context;
  private final BuddyCastSettings settings;
  private final Listeners<List<Buddy>> listeners;
  private final Promise<@Nullable Void> ready;
  private final BuddyCastProtocol protocol;
  private final AtomicReference<Preferences> mine = new AtomicReference<>(Preferences.none());
  private volatile List<Buddy> buddies = List.of();
  private volatile List<Peer> randomPeers = List.of();
  private volatile List<Peer> undialablePeers = List.of();

  public RecommenderHandle(ProtocolContext context, BuddyCastSettings settings) {
    this.context = context;
    this.settings = settings;
    this.listeners = context.listeners("buddies in " + settings.name);
    this.ready = context.promise("meeting a first BuddyCast partner");
    this.protocol = new BuddyCastProtocol(context, settings, this::publish);
    readyIfAlone();
  }

  @Override
  public CompletableFuture<Void> ready() {
    return ready.future();
  }

  @Override
  public Preferences preferences() {
    return Objects.requireNonNull(mine.get());
  }

  @Override
  public void setPreferences(Preferences preferences) {
    preferences.ratings().values().forEach(this::checkRating);
    mine.set(preferences);
    context.submit(() -> protocol.setPreferences(preferences()));
  }

  @Override
  public void rate(String item, double rating) {
    checkRating(rating);
    mine.updateAndGet(old -> old.with(item, rating));
    context.submit(() -> protocol.setPreferences(preferences()));
  }

  @Override
  public OptionalDouble predict(String item) {
    return predictions().predict(Objects.requireNonNull(item, "item"));
  }

  @Override
  public List<Recommendation> top(int count) {
    Checks.atLeast("count", count, 0);
    return predictions().top(count);
  }

  @Override
  public List<Buddy> buddies() {
    return buddies;
  }

  @Override
  public Subscription onBuddyChange(Consumer<? super List<Buddy>> listener) {
    return listeners.add(listener);
  }

  @Override
  public List<Peer> randomPeers() {
    return randomPeers;
  }

  @Override
  public List<Peer> undialablePeers() {
    return undialablePeers;
  }

  @Override
  public Reachability reachability() {
    return protocol.reachability();
  }

  private void checkRating(double rating) {
    Checks.range("a rating", rating, settings.lowest, settings.highest);
  }

  private CollaborativeFiltering predictions() {
    return new CollaborativeFiltering(preferences(), buddies, settings.lowest, settings.highest);
  }

  private void publish(Contacts contacts) {
    randomPeers = contacts.random().stream().map(Contact::peer).toList();
    undialablePeers = contacts.undialable().stream().map(Contact::peer).toList();
    List<Buddy> now =
        contacts.buddies().stream()
            .<Buddy>map(it -> new Match(it.peer(), it.similarity(), it.preferences()))
            .toList();
    if (!now.equals(buddies)) {
      buddies = now;
      listeners.publish(now);
    }
    if (!now.isEmpty() || !undialablePeers.isEmpty()) {
      ready.complete(null);
    }
  }

  /** Looks again each cycle, since the seeds may turn out to be this node itself. */
  private void readyIfAlone() {
    if (!context.expectsPeers() && settings.sample(1).isEmpty()) {
      ready.complete(null);
    } else if (!ready.isDone()) {
      context.after(context.timing().cycle(), this::readyIfAlone);
    }
  }
}
