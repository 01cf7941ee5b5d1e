# The dense filter gets the instruction set that our kernels use. Eigen's namespace is renamed for
# it, or the linker would merge its templates with those that the core compiled for SSE2.
add_library(dense_algebra STATIC dense_algebra.cpp)
footing_target(dense_algebra)
target_include_directories(dense_algebra PRIVATE ${PROJECT_SOURCE_DIR}/bench)
target_link_libraries(dense_algebra PRIVATE footing_core)  # for Eigen's headers
target_compile_definitions(dense_algebra PRIVATE Eigen=WideEigen)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(dense_algebra PRIVATE -mavx2 -mfma)
endif()

footing_benchmark(time_steps
  SOURCES time_steps.cpp recording.cpp cases.cpp dense_filter.cpp paper_qp.cpp peak.cpp
  LIBRARIES footing_load footing_log dense_algebra)
footing_benchmark(default_step SOURCES default_step.cpp LIBRARIES footing_load)
footing_benchmark(soak SOURCES soak.cpp LIBRARIES footing_sim)
