<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent: whoever imports this would inherit that one's versions of everything else. -->
  <groupId>io.tightbeam</groupId>
  <artifactId>tightbeam-bom</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>
  <description>The versions of tightbeam's libraries, which must all be the same</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0.txt</url>
    </license>
  </licenses>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.tightbeam</groupId>
        <artifactId>tightbeam-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tightbeam</groupId>
        <artifactId>tightbeam-spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tightbeam</groupId>
        <artifactId>tightbeam-test</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tightbeam</groupId>
        <artifactId>tightbeam-rust</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tightbeam</groupId>
        <artifactId>tightbeam-semp</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tightbeam</groupId>
        <artifactId>tightbeam-speed</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.tightbeam</groupId>
        <artifactId>tightbeam-apsl</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <plugins>
      <plugin>
        <!-- Maven looks here too for what the prefix in "mvn spotless:apply" means. -->
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <version>3.11.0</version>
      </plugin>
    </plugins>
  </build>
</project>
