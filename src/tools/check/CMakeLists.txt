footing_library(check footing_core footing_stream footing_text fmt::fmt)
