footing_library(sim footing_core)
