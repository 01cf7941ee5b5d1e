footing_tests(estimator footing_core footing_sim)
# The allocation guard counts malloc too, which Eigen calls directly.
target_link_options(estimator_tests PRIVATE -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc)
