<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tightbeam</groupId>
    <artifactId>tightbeam-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>system-tests</artifactId>
  <description>Tests that run the packaged jars as processes; not published</description>

  <dependencies>
    <dependency>
      <groupId>io.tightbeam</groupId>
      <artifactId>tightbeam-spring-boot-starter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>tools.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>fr.acinq.secp256k1</groupId>
      <artifactId>secp256k1-kmp-jni-jvm-linux</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>fr.acinq.secp256k1</groupId>
      <artifactId>secp256k1-kmp-jvm</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <!-- These four only have Maven build their jars first. -->
      <groupId>io.tightbeam</groupId>
      <artifactId>tightbeam-cluster-app</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.tightbeam</groupId>
      <artifactId>tightbeam-hive-app</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.tightbeam</groupId>
      <artifactId>tightbeam-cli</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.tightbeam</groupId>
      <artifactId>sample-servlet-app</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <!-- The load comes from this JVM, which leak detection would slow. -->
    <test.jvm.args>-Xmx512m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC</test.jvm.args>
    <tightbeam.browser>false</tightbeam.browser>
    <tightbeam.faults>false</tightbeam.faults>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <tightbeam.browser>${tightbeam.browser}</tightbeam.browser>
            <tightbeam.faults>${tightbeam.faults}</tightbeam.faults>
            <junit.jupiter.execution.timeout.default>600s</junit.jupiter.execution.timeout.default>
          </systemPropertyVariables>
          <environmentVariables>
            <!-- Selenium is to use the installed browser, and never to fetch one. -->
            <SE_OFFLINE>true</SE_OFFLINE>
          </environmentVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- Tests the gateway's page. Needs Debian's chromium and chromium-driver. -->
      <id>browser</id>
      <properties>
        <tightbeam.browser>true</tightbeam.browser>
      </properties>
    </profile>
    <profile>
      <!-- Adds the slower tests of restarts and overload. -->
      <id>faults</id>
      <properties>
        <tightbeam.faults>true</tightbeam.faults>
      </properties>
    </profile>
  </profiles>
</project>
