// The one description of each stream of samples. Log folders, recordings, the run summary and
// Python's arrays all work from it.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "footing/config.hpp"
#include "io/stream/columns.hpp"
#include "io/stream/source.hpp"

namespace footing {

template <class Kind, std::size_t Index = 0>
constexpr std::size_t stream_of() {
  if constexpr (std::is_same_v<Kind, std::variant_alternative_t<Index, Sample>>) {
    return Index;
  } else {
    return stream_of<Kind, Index + 1>();
  }
}

// The streams that any log may have go by the Sample::index() of their samples. A stream for each
// named source follows them.
inline constexpr std::size_t kStreamCount = stream_of<FixSample>();
inline constexpr std::size_t kMostStreams = kStreamCount + kMaxSources;

inline std::size_t stream_count(const Names& names) { return kStreamCount + names.sources.size(); }
std::size_t stream_of(const Sample& sample);
// Null unless the stream is a named source's.
const NamedSource* source_of(std::size_t stream, const Names& names);

// Such as "imu". It names the stream's CSV file, and its argument in Python.
extern const std::array<const char*, kStreamCount> kStreamNames;
std::string stream_name(std::size_t stream, const Names& names);

// A member of a sample, as a flat list of numbers. Matrices go row by row.
struct Field {
  const char* name = "";           // as in footing/samples.hpp
  std::vector<std::size_t> shape;  // as NumPy has it; empty for one number
  Columns columns;                 // in a log, one for each number
  std::vector<Columns> aliases;    // other names under which those columns are read
  bool is_optional = false;
  bool is_rotation = false;  // and so may be read from a quaternion

  // Appends the member's numbers; none, for a list that was left empty.
  std::function<void(const Sample&, std::vector<double>&)> get;
  // Takes one number for each column.
  std::function<void(Sample&, const double*)> set;
};

// All members of the stream's sample but its stamp.
std::vector<Field> fields_of(std::size_t stream, const Names& names);

// A sample of the stream with this stamp, whose fields are zero or empty.
void reset_sample(Sample& sample, std::size_t stream, const Names& names, Time t);

// What a configuration wants of a stream.
struct Need {
  bool usable = false;
  std::string required_by;  // empty if the stream is optional
};

Need need_of(std::size_t stream, const Config& config, const Names& names);

// The file that the settings name in place of the log's own; empty if there is none.
std::string given_file(std::size_t stream, const Config& config, const Names& names);

// How long a replay holds the stream's samples back.
Time latency_of(std::size_t stream, const Config& config, const Names& names);

}  // namespace footing
