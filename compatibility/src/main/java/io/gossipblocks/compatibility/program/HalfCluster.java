package io.gossipblocks.compatibility.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.Transport;
import io.gossipblocks.netty.TcpTransport;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.UdpTransport;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/**
 * The even or the odd nodes of a cluster. It takes the transport, 0 or 1, and any seeds, and prints
 * its first node's address. Given a number of seconds on its input, it prints each result that is
 * not right by then, and an empty line. The nodes run until the input ends.
 */
public final class HalfCluster {
  private HalfCluster() {}

  public static void main(String[] arguments) {
    Nodes.run(() -> run(arguments[0], Integer.parseInt(arguments[1]), List.of(arguments)));
  }

  private static void run(String kind, int parity, List<String> arguments)
      throws IOException, InterruptedException {
    List<String> seeds = new ArrayList<>(arguments.subList(2, arguments.size()));
    List<Member> members = new ArrayList<>();
    for (int index = parity; index < Member.COUNT; index += 2) {
      Transport transport =
          kind.equals("tcp") ? TcpTransport.bind("127.0.0.1:0") : UdpTransport.bind("127.0.0.1:0");
      GossipNode node = Nodes.sealed(transport, seeds).identity(Member.idOf(index), 1).start();
      if (seeds.isEmpty()) {
        seeds.add(node.self().address().toString());
      }
      members.add(new Member(node, index));
    }
    System.out.println(seeds.get(0));

    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(Long.parseLong(input.readLine()));
    Map<String, String> wrong = new TreeMap<>();
    do {
      Thread.sleep(200);
      wrong.clear();
      members.forEach(member -> member.results().forEach(wrong::putIfAbsent));
    } while (!wrong.isEmpty() && System.nanoTime() - end < 0);
    members.forEach(member -> member.faults().forEach(wrong::putIfAbsent));
    wrong.forEach((name, why) -> System.out.println(name + ": " + why.replace('\n', ' ')));
    System.out.println();
    input.readLine();
  }
}
