footing_tests(sim footing_sim)
