package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Health;
import io.gossipblocks.api.Health.Status;
import io.gossipblocks.api.Subscription;
import java.util.List;
import java.util.stream.Stream;

/** What protocols have to say in a node's health: why it is still joining, and what is amiss. */
final class HealthNotes {
  private final class Note implements Subscription {
    final Installation owner;
    final String text;
    final boolean holdsJoining;

    Note(Installation owner, String text, boolean holdsJoining) {
      this.owner = owner;
      this.text = text;
      this.holdsJoining = holdsJoining;
    }

    @Override
    public void close() {
      notes = notes.stream().filter(note -> note != this).toList();
    }
  }

  private volatile List<Note> notes = List.of();

  Subscription add(Installation owner, String text, boolean holdsJoining) {
    if (text.isBlank()) {
      throw new IllegalArgumentException("a note on a node's health must say something");
    }
    Note note = new Note(owner, text, holdsJoining);
    if (!owner.hasEnded()) {
      notes = Stream.concat(notes.stream(), Stream.of(note)).toList();
    }
    return note;
  }

  void removeAllOf(Installation owner) {
    notes = notes.stream().filter(note -> note.owner != owner).toList();
  }

  /** Returns the network's verdict with the notes added. Any thread. */
  Health amend(Health verdict) {
    Status status = verdict.status();
    StringBuilder detail = new StringBuilder(verdict.detail());
    for (Note note : notes) {
      detail.append("; ").append(note.text);
      if (note.holdsJoining && verdict.isHealthy()) {
        status = Status.JOINING;
      }
    }
    return new Verdict(status, detail.toString());
  }
}
