footing_tests(constraints footing_core footing_sim)
# To count allocations, Eigen's among them.
target_link_options(constraints_tests PRIVATE -Wl,--wrap=malloc,--wrap=_Znwm)
