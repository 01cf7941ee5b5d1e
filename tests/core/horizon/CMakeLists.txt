footing_tests(horizon footing_core)

# For test_bounds_against_osqp.py.
add_executable(print_windows programs/print_windows.cpp random_problem.cpp)
footing_target(print_windows)
target_include_directories(print_windows PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_compile_options(print_windows PRIVATE -O1)
target_link_libraries(print_windows PRIVATE footing_core)
