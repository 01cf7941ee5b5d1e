footing_library(messages footing_core footing_stream footing_text fmt::fmt)
