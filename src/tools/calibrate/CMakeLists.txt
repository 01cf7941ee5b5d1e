footing_library(calibrate footing_core footing_stream footing_text fmt::fmt)
