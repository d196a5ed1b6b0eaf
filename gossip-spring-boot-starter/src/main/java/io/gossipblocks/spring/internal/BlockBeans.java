package io.gossipblocks.spring.internal;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.AggregationSettings;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Messenger;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.membership.HashRing;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Broadcaster;
import io.gossipblocks.sampling.Messaging;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.spring.GossipCustomizer;
import io.gossipblocks.state.SharedObjects;
import io.gossipblocks.state.SharedState;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactoryInitializer;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.core.env.Environment;

/**
 * The chosen blocks, but for the store. Each gives way to a bean of its name and not of its type,
 * since an application's group or second ring has the same type.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(GossipProperties.class)
public class BlockBeans {
  static final String PEERS = "gossipPeers";
  static final String MEMBERS = "gossipMembers";
  static final String MESSENGER = "gossipMessenger";
  static final String BROADCASTER = "gossipBroadcaster";
  static final String AGGREGATION = "gossipAggregation";
  static final String ROUTER = "gossipRouter";
  static final String STORE = "gossipStore";
  static final String STATE = "gossipState";

  private final GossipNode node;
  private final GossipProperties properties;

  BlockBeans(GossipNode node, GossipProperties properties, Environment environment) {
    this.node = node;
    this.properties = properties;
    IdleSections.warnOf(environment, properties);
  }

  /**
   * Installs the blocks together, before the application's beans. Peers count on a member to have
   * its ring and store at once, however slow those beans are, and whether or not any asks for them.
   */
  @Bean
  static BeanFactoryInitializer<ListableBeanFactory> gossipInstaller() {
    return beans ->
        Stream.of(PEERS, MEMBERS, ROUTER, STORE, MESSENGER, BROADCASTER, AGGREGATION, STATE)
            .filter(beans::containsBean)
            .forEach(beans::getBean);
  }

  /** Primary, since the member list is a sampler too. */
  @Bean(PEERS)
  @Primary
  @ConditionalOnMissingBean(name = PEERS)
  PeerSampler peers(List<GossipCustomizer<Newscast>> customizers) {
    return Section.install(
        node,
        new Section<>("gossip.sampling", Newscast.create())
            .with("view-size", properties.sampling().viewSize(), Newscast::viewSize)
            .customized(customizers));
  }

  @Bean(MEMBERS)
  @ConditionalOnBlock(BlockKind.MEMBERS)
  @ConditionalOnMissingBean(name = MEMBERS)
  Members members(
      @Qualifier(PEERS) PeerSampler peers,
      ObjectProvider<NodeOwner> owner,
      List<GossipCustomizer<Membership>> customizers) {
    GossipProperties.MembersSection section = properties.members();
    // A random id has the incarnation 0. The application knows best about a node of its own.
    if (section.willReturn() && owner.getIfAvailable() != null && node.self().incarnation() == 0) {
      throw new BadPropertyException(
          "gossip.members.will-return",
          "a node returns under its id only with gossip.identity, or a store with a directory");
    }
    Members members =
        Section.install(
            node,
            new Section<>(BlockKind.MEMBERS.section(), Membership.over(peers))
                .with("tags", section.tags(), Membership::tags)
                .with("suspicion", section.suspicion(), Membership::suspicion)
                .with("retention", section.retention(), Membership::retention)
                .customized(customizers));
    members.setWillReturn(section.willReturn());
    return members;
  }

  @Bean(MESSENGER)
  @ConditionalOnBlock(BlockKind.MESSAGING)
  @ConditionalOnMissingBean(name = MESSENGER)
  Messenger messenger(List<GossipCustomizer<Messaging>> customizers) {
    return Section.install(
        node,
        new Section<>(BlockKind.MESSAGING.section(), Messaging.create())
            .with("concurrency", properties.messaging().concurrency(), Messaging::concurrency)
            .with("backlog", properties.messaging().backlog(), Messaging::backlog)
            .customized(customizers));
  }

  @Bean(BROADCASTER)
  @ConditionalOnBlock(BlockKind.BROADCAST)
  @ConditionalOnMissingBean(name = BROADCASTER)
  Broadcaster broadcaster(
      @Qualifier(PEERS) PeerSampler peers, List<GossipCustomizer<Broadcast>> customizers) {
    return Section.install(
        node,
        new Section<>(BlockKind.BROADCAST.section(), Broadcast.over(peers))
            .with("fanout", properties.broadcast().fanout(), Broadcast::fanout)
            .with(
                "retention-cycles", properties.broadcast().retentionCycles(), Broadcast::retention)
            .customized(customizers));
  }

  @Bean(AGGREGATION)
  @ConditionalOnBlock(BlockKind.AGGREGATION)
  @ConditionalOnMissingBean(name = AGGREGATION)
  Aggregation aggregation(
      @Qualifier(PEERS) PeerSampler peers,
      List<GossipCustomizer<AggregationSettings>> customizers) {
    return Section.install(
        node,
        new Section<>(BlockKind.AGGREGATION.section(), Aggregation.over(peers))
            .with(
                "epoch-cycles", properties.aggregation().epochCycles(), AggregationSettings::epoch)
            .customized(customizers));
  }

  @Bean(ROUTER)
  @ConditionalOnBlock(BlockKind.RING)
  @ConditionalOnMissingBean(name = ROUTER)
  DhtRouter router(
      @Qualifier(PEERS) PeerSampler peers,
      @Qualifier(MEMBERS) ObjectProvider<Members> members,
      List<GossipCustomizer<HashRing>> ofHashRing,
      List<GossipCustomizer<Symphony>> ofSymphony) {
    GossipProperties.RingSection ring = properties.ring();
    String prefix = BlockKind.RING.section();
    if (ring.kind() == GossipProperties.RingKind.HASH) {
      return Section.install(
          node,
          new Section<>(prefix, HashRing.over(members.getObject()))
              .with("spread-over", ring.spreadOver(), HashRing::spreadOver)
              .customized(ofHashRing));
    }
    if (ring.spreadOver() != null) {
      throw new BadPropertyException(prefix + ".spread-over", "only the hash ring knows zones");
    }
    return Section.install(
        node, new Section<>(prefix, Symphony.over(peers)).customized(ofSymphony));
  }

  @Bean(STATE)
  @ConditionalOnBlock(BlockKind.STATE)
  @ConditionalOnMissingBean(name = STATE)
  SharedObjects state(
      @Qualifier(PEERS) PeerSampler peers, List<GossipCustomizer<SharedState>> customizers) {
    GossipProperties.StateSection state = properties.state();
    return Section.install(
        node,
        new Section<>(BlockKind.STATE.section(), SharedState.over(peers))
            .with("max-objects", state.maxObjects(), SharedState::maxObjects)
            .with("max-entries", state.maxEntries(), SharedState::maxEntries)
            .with("max-bytes", state.maxBytes(), (block, size) -> block.maxBytes(size.toBytes()))
            .with("clock-skew", state.clockSkew(), SharedState::clockSkew)
            .customized(customizers));
  }
}
