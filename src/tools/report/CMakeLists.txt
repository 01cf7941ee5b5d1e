footing_library(report footing_core footing_eval footing_text fmt::fmt)
