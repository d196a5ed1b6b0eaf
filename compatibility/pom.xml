<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.gossipblocks</groupId>
    <artifactId>gossip-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>gossip-compatibility</artifactId>
  <description>Checks of this code against release 0.1.0.</description>

  <properties>
    <unpublished>true</unpublished>
  </properties>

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
      <artifactId>gossip-store</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-netty</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gossipblocks</groupId>
      <artifactId>gossip-testkit</artifactId>
    </dependency>
    <!-- japicmp needs all that the exported classes name. -->
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>com.github.siom79.japicmp</groupId>
      <artifactId>japicmp</artifactId>
      <version>0.27.0</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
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
