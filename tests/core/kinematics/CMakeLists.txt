footing_tests(kinematics footing_core)

if(TARGET footing_load)
  add_executable(kinematics_probe probe/main.cpp)
  footing_target(kinematics_probe)
  target_compile_options(kinematics_probe PRIVATE -O1)
  target_link_libraries(kinematics_probe PRIVATE footing_load)
endif()
