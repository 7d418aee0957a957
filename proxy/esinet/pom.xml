<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>esrp</groupId>
    <artifactId>esrp-proxy-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>esrp-proxy-esinet</artifactId>
  <description>NENA i3: routing policies, queue state, dequeue registration and log events.</description>

  <properties>
    <module.name>esrp.proxy.esinet</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>esrp</groupId>
      <artifactId>esrp-proxy-storage</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.re2j</groupId>
      <artifactId>re2j</artifactId>
      <version>1.8</version>
    </dependency>
    <dependency>
      <groupId>esrp</groupId>
      <artifactId>esrp-proxy-storage</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
