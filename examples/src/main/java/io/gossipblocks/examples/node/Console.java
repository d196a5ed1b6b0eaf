package io.gossipblocks.examples.node;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Health;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Member;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Result;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.runtime.GossipNode;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Locale;
import java.util.concurrent.CompletionException;
import java.util.regex.Pattern;

/** Answers a node's input, line by line and in order, with one JSON object a line. */
final class Console {
  static final String USAGE =
      "status, counters, members, tag KEY VALUE, set X, now count|average, add NAME N, total NAME, say TEXT, lookup KEY, put KEY VALUE, get KEY, delete KEY, leave";

  private static final Pattern GAP = Pattern.compile("[ \\t]");
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
  private static final int LONGEST_COMMAND = 40;

  /** A first word, and all that follows the one space or tab after it. */
  private record Words(String first, String rest) {
    static Words of(String text) {
      String[] parts = GAP.split(text.stripLeading(), 2);
      return new Words(parts[0], parts.length == 2 ? parts[1] : "");
    }
  }

  private final GossipNode node;
  private final Blocks blocks;
  private final PrintStream out;

  Console(GossipNode node, Blocks blocks, PrintStream out) {
    this.node = node;
    this.blocks = blocks;
    this.out = out;
  }

  /** Returns true once told to leave, or false at the end of the input. */
  boolean serve(InputStream in) {
    announce();
    InputLines lines = new InputLines(in);
    for (InputLines.Line line = lines.next(); line != null; line = lines.next()) {
      Words words = Words.of(line.text());
      String command = words.first.substring(0, Math.min(words.first.length(), LONGEST_COMMAND));
      ObjectNode reply = object("reply", command);
      try {
        BadInput.require(line.fault().isEmpty(), line.fault());
        answer(command, words.rest, reply);
      } catch (CompletionException e) {
        reply.put("error", (e.getCause() == null ? e : e.getCause()).getMessage());
      } catch (BadInput
          | GossipException
          | ArithmeticException
          | IllegalArgumentException
          | IllegalStateException e) {
        reply.put("error", e.getMessage());
      }
      print(reply);
      if (command.equals("leave") && !reply.has("error")) {
        return true;
      }
    }
    return false;
  }

  /** Holds the printer's lock, so that "started" comes first and yet no broadcast is missed. */
  private synchronized void announce() {
    blocks.chat.onMessage(
        heard ->
            print(
                object("event", "heard")
                    .put("from", heard.origin().hexId())
                    .put("text", heard.payload())));
    Peer self = node.self();
    print(
        object("event", "started")
            .put("id", self.hexId())
            .put("address", self.address().toString()));
    blocks.members.watch(
        change ->
            print(
                object("event", "member")
                    .put("change", change.kind().name().toLowerCase(Locale.ROOT))
                    .put("id", change.member().peer().hexId())));
  }

  private void answer(String command, String rest, ObjectNode reply) {
    switch (command) {
      case "status" -> status(reply);
      case "counters" -> node.counters().forEach(reply.putObject("counters")::put);
      case "members" -> members(reply);
      case "tag" -> {
        Words tag = pair(rest, "tag KEY VALUE");
        blocks.members.setTag(tag.first, tag.rest).join();
      }
      case "set" -> blocks.set(number(rest.strip()));
      case "now" -> {
        Result<? extends Number> fresh = blocks.now(rest.strip()).join();
        BadInput.require(fresh.hasValue(), fresh.problem().orElse(""));
        reply.putPOJO("value", fresh.value()).put("nodes", fresh.nodes());
      }
      case "add" -> {
        Words addition = pair(rest, "add NAME N");
        blocks.state.counter(addition.first).add(wholeNumber(addition.rest.strip()));
      }
      case "total" -> reply.put("value", blocks.state.counter(key(rest, "total NAME")).value());
      case "say" -> blocks.chat.publish(needed(rest, "say TEXT")).join();
      case "lookup" -> {
        Lookup found = blocks.router.lookup(Key.of(needed(rest.strip(), "lookup KEY"))).join();
        reply.put("key", found.key().toString());
        reply.put("owner", found.owner().hexId()).put("hops", found.hops());
      }
      case "put" -> {
        Words entry = pair(rest, "put KEY VALUE");
        blocks.store.put(entry.first, entry.rest).join();
      }
      case "get" -> reply.put("value", blocks.store.get(key(rest, "get KEY")).join().orElse(null));
      case "delete" -> blocks.store.delete(key(rest, "delete KEY")).join();
      case "leave" -> BadInput.require(rest.isBlank(), "usage: leave");
      default -> throw new BadInput("unknown command; use " + USAGE);
    }
  }

  private void status(ObjectNode reply) {
    ArrayNode peers = reply.putArray("peers");
    blocks.peers.view().stream()
        .map(p -> p.address().toString())
        .distinct()
        .sorted()
        .forEach(peers::add);
    reply.put("size", blocks.size().orElse(null));
    reply.put("average", blocks.average().orElse(null));
    reply.put("successor", blocks.router.successor().map(Peer::hexId).orElse(null));
    reply.put("predecessor", blocks.router.predecessor().map(Peer::hexId).orElse(null));
    Health health = node.health();
    reply.put("health", health.status().name().toLowerCase(Locale.ROOT));
    reply.put("detail", health.detail());
  }

  private void members(ObjectNode reply) {
    ArrayNode members = reply.putArray("members");
    for (Member member : blocks.members.all()) {
      ObjectNode entry = members.addObject().put("id", member.peer().hexId());
      ObjectNode tags = entry.put("address", member.peer().address().toString()).putObject("tags");
      member.tags().forEach(tags::put);
    }
    reply.put("leader", blocks.members.leader().map(m -> m.peer().hexId()).orElse(null));
  }

  private static Words pair(String text, String usage) {
    Words words = Words.of(text);
    BadInput.require(!text.stripLeading().equals(words.first), "usage: " + usage);
    return words;
  }

  private static double number(String text) {
    BadInput.require(
        text.length() < 400
            && NUMBER.matcher(text).matches()
            && Double.isFinite(Double.parseDouble(text)),
        "usage: set X, where X is a finite number such as 0.5");
    return Double.parseDouble(text);
  }

  private static long wholeNumber(String text) {
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw new BadInput("usage: add NAME N, where N is a whole number of up to 64 bits");
    }
  }

  private static String key(String text, String usage) {
    Words words = Words.of(text);
    BadInput.require(words.rest.isBlank(), "usage: " + usage + ", with one word");
    return needed(words.first, usage);
  }

  private static String needed(String text, String usage) {
    BadInput.require(!text.isEmpty(), "usage: " + usage);
    return text;
  }

  private static ObjectNode object(String kind, String name) {
    return JsonNodeFactory.instance.objectNode().put(kind, name);
  }

  private synchronized void print(ObjectNode object) {
    // JSON allows these three in a string, but some readers end a line at them.
    out.println(
        object
            .toString()
            .replace("\u0085", "\\u0085")
            .replace("\u2028", "\\u2028")
            .replace("\u2029", "\\u2029"));
  }
}
