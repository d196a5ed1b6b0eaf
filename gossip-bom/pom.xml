<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.gossipblocks</groupId>
    <artifactId>gossip-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>gossip-bom</artifactId>
  <description>One version for all modules.</description>
  <packaging>pom</packaging>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-api</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-runtime</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-sim</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-sampling</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-aggregation</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-overlay</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-dht</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-store</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-netty</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.gossipblocks</groupId>
        <artifactId>gossip-testkit</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>flatten-maven-plugin</artifactId>
        <configuration>
          <updatePomFile>true</updatePomFile>
          <pomElements>
            <dependencies>remove</dependencies>
            <dependencyManagement>interpolate</dependencyManagement>
          </pomElements>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
