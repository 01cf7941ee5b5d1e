footing_tests(log footing_log)
