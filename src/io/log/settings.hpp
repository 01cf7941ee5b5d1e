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
    {"sources.NAME.file", Kind::Path, "", "", {},
     "A TUM or CSV file of its samples, instead of the log's NAME.csv or NAME.tum, or a bag's topic."},
    {"sources.NAME.latency", Kind::Number, "0", "s", {0, 60},
     "How long replay holds each of its samples back."},
    {"map.origin", Kind::Vector, "", "°, °, m", {-1e5, 1e5},
     "For GNSS: the latitude, longitude and altitude of the map's origin. By default, the first fix."},
    {"log.time_unit", Kind::Choice, "auto", "[auto, s, ms, us, ns]", {},
     "The unit of time in a log's CSV files whose header names none. auto tells it from the stamps."},
    {"log.ignore", Kind::Names, "", "", {},
     "Streams of a log to leave unread: joints, feet, contacts, forces, poses, range, attitude, or a source's name."},
    {"log.format", Kind::Integer, "1", "", {1, 1},
     "The version of the log's format. A later format will set it, so that this version refuses it."},
  };
  // clang-format on
}

}  // namespace footing
