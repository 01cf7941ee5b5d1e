# The core, and the tests that need nothing but the core, for scripts/test-aarch64.
cmake_minimum_required(VERSION 3.16)
project(footing_aarch64 LANGUAGES C CXX)
enable_testing()

# The packaged GoogleTest is for the host, so this builds its own.
set(BUILD_GMOCK OFF CACHE BOOL "")
add_subdirectory(/usr/src/googletest googletest EXCLUDE_FROM_ALL)

get_filename_component(PROJECT_SOURCE_DIR ../.. ABSOLUTE)
add_subdirectory(${PROJECT_SOURCE_DIR} footing)
add_subdirectory(${PROJECT_SOURCE_DIR}/src/tools/sim sim)

# One test for each program: the emulator is slow to start.
function(footing_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  footing_target(${name}_tests)
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${name}_tests PRIVATE ${ARGN} gtest_main)
  target_compile_options(${name}_tests PRIVATE -O1)
  add_test(NAME ${name} COMMAND ${name}_tests WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

foreach(suite config constraints estimator horizon kinematics)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/core/${suite} tests/core/${suite})
endforeach()
