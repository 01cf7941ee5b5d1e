footing_tests(text footing_text)
