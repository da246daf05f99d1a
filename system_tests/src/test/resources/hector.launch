<!-- A launch file for hector_mapping with all its parameters; only pkg and type were changed. -->
<launch>
  <node pkg="csm_slam" type="hector_robust_node" name="hector_mapping" output="screen">
    <rosparam>
      {base_frame: base_link, odom_frame: base_link, map_frame: map, scan_topic: base_scan,
       sys_msg_topic: commands, pose_update_topic: updates, scan_subscriber_queue_size: 5,
       map_resolution: 0.1, map_size: 2048, map_start_x: 0.5, map_start_y: 0.5, map_multi_res_levels: 2,
       update_factor_free: 0.4, update_factor_occupied: 0.9, map_update_distance_thresh: 0.4,
       map_update_angle_thresh: 0.06, map_pub_period: 1, laser_min_dist: 0.4, laser_max_dist: 5,
       laser_z_min_value: -1, laser_z_max_value: 1, use_tf_scan_transformation: true,
       use_tf_pose_start_estimate: false, map_with_known_poses: false, pub_map_odom_transform: true,
       pub_map_scanmatch_transform: true, tf_map_scanmatch_transform_frame_name: matched, pub_odometry: true,
       advertise_map_service: true, pub_drawings: false, pub_debug_output: false, output_timing: false}
    </rosparam>
  </node>
</launch>
