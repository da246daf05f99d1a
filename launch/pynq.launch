<?xml version="1.0"?>
<!--
  The FPGA bridge on a Pynq-Z2, with or without a SLAM node. Launch it as root. It also takes the
  arguments of slam.launch, such as scan_topic, bag and save. See docs/board.md.
-->
<launch>
  <arg name="method" default="graph" doc="graph, pf or hector; none serves SLAM nodes on other machines"/>
  <arg name="backend" default="fpga" doc="fpga; sim or cpu try this file without the board"/>
  <arg name="fpga_config" default="$(dirname)/pynq.yaml" doc="the bitstream, addresses and buffers"/>

  <node pkg="csm_slam" type="csm_fpga_node" name="csm_fpga_node" output="screen" required="true" clear_params="true">
    <rosparam command="load" file="$(arg fpga_config)"/>
    <param name="backend" type="str" value="$(arg backend)"/>
  </node>

  <include if="$(eval method != 'none')" file="$(dirname)/slam.launch" pass_all_args="true">
    <arg name="bridge" value="csm_fpga_node/match"/>
  </include>
</launch>
