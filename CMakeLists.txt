# The catkin package. Maven builds the programs; catkin adds the message classes and installs.
cmake_minimum_required(VERSION 3.0.2)
project(csm_slam)

find_package(catkin REQUIRED COMPONENTS message_generation)

add_message_files(FILES MatchCrop.msg MatchQuery.msg MatchResult.msg MatchScan.msg)
add_service_files(FILES MatchBatch.srv SaveMap.srv)
generate_messages()
catkin_package(CATKIN_DEPENDS message_runtime)

if(EXISTS "${PROJECT_SOURCE_DIR}/pom.xml")
  # The launcher runs Maven if, and only if, a source is newer than the jars.
  add_custom_target(csm_slam_jars ALL COMMAND "${PROJECT_SOURCE_DIR}/bin/csm-slam" --version VERBATIM)
  set(jar_folder cli/target/lib)
else()
  # The release archive comes built.
  set(jar_folder lib)
endif()

install(DIRECTORY bin/ DESTINATION ${CATKIN_PACKAGE_BIN_DESTINATION} USE_SOURCE_PERMISSIONS)
install(DIRECTORY ${jar_folder}/ DESTINATION ${CATKIN_PACKAGE_SHARE_DESTINATION}/lib
        FILES_MATCHING PATTERN "*.jar")
# The sim back end compiles the core from hw/.
install(DIRECTORY hw launch DESTINATION ${CATKIN_PACKAGE_SHARE_DESTINATION} USE_SOURCE_PERMISSIONS)
