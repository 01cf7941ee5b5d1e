// The names of files and columns that writers and readers of a log share.
#pragma once

#include <string>
#include <vector>

namespace footing {

inline constexpr const char* kTumPosesFile = "vo.tum";
inline constexpr const char* kArrivalOrderColumn = "arrival_order";
inline constexpr const char* kArrivalTimeColumn = "arrival_time";

using Columns = std::vector<std::string>;

inline Columns operator+(Columns left, const Columns& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

// Each name with each suffix in turn: "a.x", "a.y", "b.x", "b.y".
Columns suffixed(const Columns& names, const Columns& suffixes);
// "wx", "wy", "wz".
Columns xyz_columns(const std::string& prefix);
// What other programs call "px", "py" and "pz".
std::vector<Columns> position_aliases();
// Row by row: "r11", "r12", ... "r33".
Columns matrix_columns(const std::string& prefix);
// Of a pose's position, then of its orientation.
Columns covariance_columns();

}  // namespace footing
