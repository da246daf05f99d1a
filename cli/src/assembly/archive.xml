<?xml version="1.0" encoding="UTF-8"?>
<!-- The relocatable archive: a ROS package that needs only a JRE. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0"
          xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <baseDirectory>csm_slam</baseDirectory>
  <fileSets>
    <fileSet>
      <directory>${csmslam.root}</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>CMakeLists.txt</include>
        <include>LICENSE</include>
        <include>README.md</include>
        <include>package.xml</include>
        <include>bin/**</include>
        <include>docs/**</include>
        <include>examples/**</include>
        <include>hw/**</include>
        <include>launch/**</include>
        <include>msg/**</include>
        <include>srv/**</include>
      </includes>
      <excludes>
        <exclude>**/target/**</exclude>
        <exclude>**/build/**</exclude>
        <exclude>**/__pycache__/**</exclude>
      </excludes>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/lib</directory>
      <outputDirectory>lib</outputDirectory>
      <includes>
        <include>*.jar</include>
      </includes>
    </fileSet>
  </fileSets>
</assembly>
