// The names of files and columns that writers and readers of a log share.
#pragma once

#include <array>
#include <string>
#include <variant>
#include <vector>

#include "io/stream/source.hpp"

namespace footing {

inline constexpr std::size_t kStreamCount = std::variant_size_v<Sample>;

// By Sample::index(). A stream's file is its name with ".csv".
inline constexpr std::array<const char*, kStreamCount> kStreamNames{
    "imu", "joints", "feet", "contacts", "forces", "poses", "range", "attitude"};

// The Sample::index() of a type of sample.
template <class Kind, std::size_t Index = 0>
constexpr std::size_t stream_of() {
  if constexpr (std::is_same_v<Kind, std::variant_alternative_t<Index, Sample>>) {
    return Index;
  } else {
    return stream_of<Kind, Index + 1>();
  }
}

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
// Row by row: "r11", "r12", ... "r33".
Columns matrix_columns(const std::string& prefix);
// Of a pose's position, then of its orientation.
Columns covariance_columns();

}  // namespace footing
