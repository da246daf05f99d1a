<!-- A launch file for slam_gmapping with all its parameters; only pkg and type were changed. -->
<launch>
  <node pkg="csm_slam" type="pf_slam_node" name="slam_gmapping" output="screen">
    <remap from="scan" to="base_scan"/>
    <rosparam>
      {base_frame: /base_link, odom_frame: /odom, map_frame: world, throttle_scans: 2,
       transform_publish_period: 0.02, tf_delay: 0.5, map_update_interval: 1,
       maxRange: 30, maxUrange: 4.0, minimumScore: 50, sigma: 0.05, kernelSize: 1, lstep: 0.05, astep: 0.05,
       iterations: 5, lsigma: 0.075, ogain: 3.0, lskip: 0, srr: 0.01, srt: 0.02, str: 0.01, stt: 0.02,
       linearUpdate: 0.2, angularUpdate: 0.0, temporalUpdate: -1.0, resampleThreshold: 0.5, particles: 7.0,
       xmin: -1, ymin: -1, xmax: 1, ymax: 1, delta: 0.1, occ_thresh: 0.25,
       llsamplerange: 0.01, llsamplestep: 0.01, lasamplerange: 0.005, lasamplestep: 0.005}
    </rosparam>
  </node>
</launch>
