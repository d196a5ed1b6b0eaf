package io.gossipblocks.system.network;

import io.gossipblocks.api.Address;
import io.gossipblocks.runtime.UdpTransport;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Floods three dead hosts, and counts what a live one gets meanwhile. Run by dead-neighbours. */
public final class DeadNeighbours {
  private static final int ROUNDS = 200;
  private static final int BURST = 50;

  private DeadNeighbours() {}

  /** Takes this host's address, and then those of the dead. */
  public static void main(String[] hosts) throws InterruptedException {
    Semaphore arrivals = new Semaphore(0);
    int refused = 0;
    int refusedForTheDead = 0;
    boolean isWhole;
    try (UdpTransport sender = UdpTransport.bind(hosts[0] + ":0");
        UdpTransport receiver = UdpTransport.bind(hosts[0] + ":0")) {
      sender.start((message, from) -> {});
      Address live = receiver.start((message, from) -> arrivals.release());
      for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < BURST * (hosts.length - 1); i++) {
          Address dead = Address.of(hosts[1 + i % (hosts.length - 1)] + ":7946");
          refusedForTheDead += sender.send(dead, new byte[1200]) ? 0 : 1;
        }
        refused += sender.send(live, new byte[1200]) ? 0 : 1;
        Thread.sleep(10);
      }
      isWhole = arrivals.tryAcquire(ROUNDS, 2, TimeUnit.SECONDS);
    }
    System.out.printf(
        "refused: %d of %d to the live host, %d to the dead%n", refused, ROUNDS, refusedForTheDead);
    System.exit(isWhole ? 0 : 1);
  }
}
