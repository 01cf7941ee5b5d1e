footing_library(text footing_core fmt::fmt)
