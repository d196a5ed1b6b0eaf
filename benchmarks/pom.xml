<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.gossipblocks</groupId>
    <artifactId>gossip-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>gossip-benchmarks</artifactId>
  <description>Side-by-side runs with other libraries, and microbenchmarks.</description>

  <properties>
    <unpublished>true</unpublished>
  </properties>

  <dependencyManagement>
    <dependencies>
      <!-- The Netty that scalecube is released with. Nothing of ours here uses Netty. -->
      <dependency>
        <groupId>io.netty</groupId>
        <artifactId>netty-bom</artifactId>
        <version>4.1.122.Final</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-runtime</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-sim</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-sampling</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-aggregation</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-overlay</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-dht</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-membership</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-store</artifactId>
    </dependency>
    <!-- The store of release 0.1.0 needs it. -->
    <dependency>
      <groupId>com.h2database</groupId>
      <artifactId>h2-mvstore</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.scalecube</groupId>
      <artifactId>scalecube-cluster</artifactId>
      <version>2.7.10</version>
    </dependency>
    <dependency>
      <groupId>io.scalecube</groupId>
      <artifactId>scalecube-transport-netty</artifactId>
      <version>2.7.10</version>
    </dependency>
    <dependency>
      <groupId>com.hazelcast</groupId>
      <artifactId>hazelcast</artifactId>
      <version>5.7.0</version>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <version>2.2.2</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-core</artifactId>
      <version>1.37</version>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-generator-annprocess</artifactId>
      <version>1.37</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <!-- Leaves out what JMH generates. -->
        <plugin>
          <artifactId>maven-checkstyle-plugin</artifactId>
          <configuration>
            <sourceDirectories>
              <directory>${project.build.sourceDirectory}</directory>
            </sourceDirectories>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <!-- JMH's generated code would not pass Error Prone. -->
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration combine.self="override">
              <annotationProcessorPaths>
                <path>
                  <groupId>org.openjdk.jmh</groupId>
                  <artifactId>jmh-generator-annprocess</artifactId>
                  <version>1.37</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- A class path and no merged jar, so that the peers run as they were released. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputFile>${project.build.directory}/classpath</outputFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
