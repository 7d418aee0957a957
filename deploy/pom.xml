<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>esrp</groupId>
    <artifactId>esrp-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>esrp-deploy</artifactId>
  <description>Packages, container and Kubernetes files, alert rules and dashboards.</description>

  <dependencies>
    <dependency>
      <groupId>esrp</groupId>
      <artifactId>esrp-proxy</artifactId>
    </dependency>
    <dependency>
      <groupId>esrp</groupId>
      <artifactId>esrp-codec</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
