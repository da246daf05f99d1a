# Runs a build script with stand-ins for Vivado's commands, and prints each call.
# Arguments: the output folder, the slack to report, the script.
lassign $argv folder reported_slack script

foreach command {
  add_files apply_bd_automation connect_bd_intf_net connect_bd_net create_bd_addr_seg
  create_bd_cell create_bd_design create_project current_fileset generate_target
  get_bd_addr_segs get_bd_addr_spaces get_bd_intf_pins get_bd_pins get_files get_runs
  get_timing_paths launch_runs make_wrapper open_run report_timing_summary report_utilization
  save_bd_design set_property update_compile_order validate_bd_design
} {
  proc $command {args} {
    puts [info level 0]
    return [lindex $args end]
  }
}

proc get_property {name object} {
  return [dict get [list PROGRESS 100% SLACK $::reported_slack] $name]
}

proc wait_on_run {run} {
  set results [file join $::folder project csm_slam.runs $run]
  file mkdir $results
  close [open [file join $results csm_slam_wrapper.bit] w]
}

source $script
