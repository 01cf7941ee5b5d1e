footing_library(init footing_load footing_text fmt::fmt)
