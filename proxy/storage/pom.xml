<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>esrp</groupId>
    <artifactId>esrp-proxy-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>esrp-proxy-storage</artifactId>
  <description>What outlives a call: records, the log, the state folder, location links and the cluster.</description>

  <properties>
    <module.name>esrp.proxy.storage</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>esrp</groupId>
      <artifactId>esrp-proxy-network</artifactId>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
    </dependency>
    <dependency>
      <groupId>org.xerial</groupId>
      <artifactId>sqlite-jdbc</artifactId>
      <version>3.54.1.0</version>
    </dependency>
    <dependency>
      <groupId>io.lettuce</groupId>
      <artifactId>lettuce-core</artifactId>
    </dependency>
    <dependency>
      <groupId>esrp</groupId>
      <artifactId>esrp-proxy-network</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
