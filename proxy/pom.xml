<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>esrp</groupId>
    <artifactId>esrp-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>esrp-proxy-parent</artifactId>
  <packaging>pom</packaging>
  <description>The layers of the proxy. Each uses only those before it.</description>

  <modules>
    <module>core</module>
    <module>gis</module>
    <module>network</module>
    <module>storage</module>
    <module>esinet</module>
    <module>operations</module>
    <module>app</module>
  </modules>

  <dependencies>
    <dependency>
      <groupId>esrp</groupId>
      <artifactId>esrp-codec</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.networknt</groupId>
      <artifactId>json-schema-validator</artifactId>
      <version>2.0.8</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <!-- Other modules resolve it even in a build without tests. -->
              <skip>false</skip>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
