# Builds default_step on the library in FOOTING_SOURCE, which may be any commit. against.py uses it.
cmake_minimum_required(VERSION 3.16)
project(default_step CXX)

option(FOOTING_CORE_ONLY "" OFF)
option(FOOTING_PROGRAM "" OFF)
option(FOOTING_STEREO "" OFF)
add_subdirectory(${FOOTING_SOURCE} footing EXCLUDE_FROM_ALL)

add_executable(default_step ../default_step.cpp)
target_link_libraries(default_step PRIVATE footing::footing)
