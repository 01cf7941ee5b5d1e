if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 REQUIRED NO_MODULE)
endif()

footing_library(core Eigen3::Eigen)
add_library(footing::core ALIAS footing_core)
target_include_directories(footing_core PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# A step is many small functions in many folders. In one unit they can be inlined into each other.
file(GLOB_RECURSE sources *.cpp)
list(FILTER sources EXCLUDE REGEX "/core/config/[^/]*$")
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP step)

# Each of these compiles the same code for another instruction set.
file(GLOB kernels horizon/kernels/*.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
