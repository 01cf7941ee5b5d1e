// How a recorded log is read and replayed.
#pragma once

#include "core/config/setting.hpp"

namespace footing {

inline Settings log_settings() {
  // clang-format off
  return {
    {"vision.poses", Kind::Path, "", "", {},
     "A TUM or CSV file of camera poses, instead of the log's own."},
    {"vision.latency", Kind::Number, "0", "s", {0, 60},
     "How long replay holds each pose back."},
    {"log.time_unit", Kind::Choice, "auto", "[auto, s, ms, us, ns]", {},
     "The unit of time in a log's CSV files whose header names none. auto tells it from the stamps."},
    {"log.ignore", Kind::Names, "", "", {},
     "Streams of a log to leave unread: joints, feet, contacts, forces, poses, range, attitude."},
    {"log.format", Kind::Integer, "1", "", {1, 1},
     "The version of the log's format. A later format will set it, so that this version refuses it."},
  };
  // clang-format on
}

}  // namespace footing
