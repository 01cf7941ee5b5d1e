footing_tests(bag footing_bag)
