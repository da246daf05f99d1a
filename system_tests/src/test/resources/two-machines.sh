#!/usr/bin/env bash
# Runs slam.launch with these arguments in the caller's new network namespace, and the bridge in a
# second one. A virtual cable between the two is their only link.
set -euo pipefail

unshare --net sleep 600 &
board=$!
trap 'kill $(jobs -p)' EXIT
while [[ $(readlink "/proc/$board/ns/net") == "$(readlink /proc/self/ns/net)" ]]; do sleep 0.05; done
on_board=(nsenter "--net=/proc/$board/ns/net")

ip link set lo up
ip link add name laptop type veth peer name board netns "$board"
ip address add 192.0.2.1/24 dev laptop
ip link set laptop up
"${on_board[@]}" sh -ec 'ip link set lo up; ip address add 192.0.2.2/24 dev board; ip link set board up'

export ROS_MASTER_URI=http://192.0.2.1:11311/
ROS_IP=192.0.2.2 "${on_board[@]}" "$ROS_PACKAGE_PATH/csm_slam/bin/csm_fpga_node" &
ROS_IP=192.0.2.1 roslaunch csm_slam slam.launch bridge:=/csm_fpga_node/match "$@"
