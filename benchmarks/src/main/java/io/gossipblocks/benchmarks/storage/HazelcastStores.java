package io.gossipblocks.benchmarks.storage;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import io.gossipblocks.benchmarks.Probe;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionStage;

/** Embedded Hazelcast: a map with two synchronous backups, read from the primary copy. */
final class HazelcastStores implements Stores {
  private static final int FIRST_PORT = 5701;

  private final List<IMap<String, byte[]>> maps = new ArrayList<>();

  HazelcastStores(int nodes) {
    List<HazelcastInstance> members = new ArrayList<>();
    for (int i = 0; i < nodes; i++) {
      members.add(Hazelcast.newHazelcastInstance(config(FIRST_PORT + i)));
    }
    members.forEach(member -> maps.add(member.getMap("values")));
    Probe.await(
        "Hazelcast's members to meet",
        () -> members.stream().allMatch(m -> m.getCluster().getMembers().size() == nodes));
    Probe.await("Hazelcast's backups", members.get(0).getPartitionService()::isClusterSafe);
  }

  @Override
  public CompletionStage<?> put(int node, String key, byte[] value) {
    // Unlike put, set does not send the old value back.
    return maps.get(node).setAsync(key, value);
  }

  @Override
  public CompletionStage<Boolean> get(int node, String key) {
    return maps.get(node).getAsync(key).thenApplyAsync(Objects::nonNull, INLINE);
  }

  @Override
  public void putAndWait(int node, String key, byte[] value) {
    maps.get(node).set(key, value);
  }

  private static Config config(int port) {
    Config config = new Config();
    config.setProperty("hazelcast.phone.home.enabled", "false");
    config.setProperty("hazelcast.socket.bind.any", "false");
    config.setProperty("hazelcast.logging.type", "slf4j");
    config.getMapConfig("values").setBackupCount(2);
    config.getNetworkConfig().setPort(port).setPortAutoIncrement(false);
    config.getNetworkConfig().getInterfaces().setEnabled(true).addInterface("127.0.0.1");
    JoinConfig join = config.getNetworkConfig().getJoin();
    join.getAutoDetectionConfig().setEnabled(false);
    join.getMulticastConfig().setEnabled(false);
    join.getTcpIpConfig().setEnabled(true).addMember("127.0.0.1:" + FIRST_PORT);
    return config;
  }
}
