footing_tests(load footing_load)
