<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.gossipblocks</groupId>
    <artifactId>gossip-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>system-tests</artifactId>
  <description>Tests of the whole: architecture rules, the docs, real processes, swarm and fuzzing.</description>

  <properties>
    <unpublished>true</unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-api</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-runtime</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-sim</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-sampling</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-aggregation</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-overlay</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-dht</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-store</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-netty</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-examples</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
