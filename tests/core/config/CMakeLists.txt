footing_tests(config footing_core)
