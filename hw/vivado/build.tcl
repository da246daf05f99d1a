# From the Verilog sources to a bitstream for the Pynq-Z2. Written for Vivado 2019.1 to 2024.1:
#
#   vivado -mode batch -source hw/vivado/build.tcl -tclargs OUTPUT_FOLDER
#
# It leaves csm_slam.bit, csm_slam.hwh and the timing and utilisation reports in the folder, and no
# bitstream if timing is not met.

set here [file dirname [file normalize [info script]]]
set output [file normalize [expr {$argc > 0 ? [lindex $argv 0] : "out/vivado"}]]
set project [file join $output project]
set design csm_slam

file mkdir $output
file delete [file join $output $design.bit] [file join $output $design.hwh]
create_project -force $design $project -part xc7z020clg400-1
add_files [lsort [glob -directory [file join $here .. rtl] *.v]]
update_compile_order -fileset sources_1

create_bd_design $design
source [file join $here block_design.tcl]
validate_bd_design
save_bd_design
set diagram [get_files $design.bd]
generate_target all $diagram
add_files [make_wrapper -files $diagram -top]
set_property top ${design}_wrapper [current_fileset]
update_compile_order -fileset sources_1

set_property STEPS.PHYS_OPT_DESIGN.IS_ENABLED true [get_runs impl_1]
launch_runs impl_1 -to_step write_bitstream -jobs 4
wait_on_run impl_1
if {[get_property PROGRESS [get_runs impl_1]] ne "100%"} {
  error "the implementation failed; see the logs under $project/$design.runs"
}

open_run impl_1
report_timing_summary -file [file join $output timing.txt]
report_utilization -hierarchical -file [file join $output utilization.txt]
foreach check {setup hold} {
  set slack [get_property SLACK [get_timing_paths -$check -max_paths 1]]
  if {![string is double -strict $slack] || $slack < 0} {
    error "timing is not met: the worst $check slack is $slack ns; see $output/timing.txt"
  }
  puts "Worst $check slack: $slack ns"
}

file copy [file join $project $design.runs impl_1 ${design}_wrapper.bit] \
  [file join $output $design.bit]
# Releases differ in where they put the hand-off file, which only PYNQ's Overlay class needs.
foreach folder {srcs gen} {
  set handoff [file join $project $design.$folder sources_1 bd $design hw_handoff $design.hwh]
  if {[file exists $handoff]} {
    file copy -force $handoff $output
  }
}
puts "Wrote [file join $output $design.bit]"
