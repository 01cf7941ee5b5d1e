footing_library(messages footing_core footing_text fmt::fmt)
