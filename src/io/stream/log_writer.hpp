#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/stream/columns.hpp"
#include "io/stream/row_writer.hpp"
#include "io/stream/source.hpp"

namespace footing {

// Writes samples as the files of a log folder, which it creates. The caller adds robot.yaml.
// Times and numbers read back exactly. Throws Error.
class LogWriter {
 public:
  enum class Style : std::uint8_t {
    // Replay orders the samples by their stamps; poses go to vo.tum. At commit() the files take
    // the place of any log's streams in that folder.
    Plain,
    // Replay gives the same samples, bit for bit, in the order they were written here. The files
    // grow as it goes, so that a crash loses little. Refuses a folder that holds a log.
    Recording,
  };

  LogWriter(std::string folder, Names names, Style style = Style::Plain);

  void write(const Arrival& arrival);
  // Hands what a recording has buffered to the system.
  void flush();
  void commit();

 private:
  void open(const Sample& first);
  Columns columns_of(const Sample& sample) const;

  void add(RowWriter& rows, const JointSample& sample) const;
  void add(RowWriter& rows, const FeetSample& sample) const;
  void add(RowWriter& rows, const ContactSample& sample) const;
  void add(RowWriter& rows, const ForceSample& sample) const;
  static void add(RowWriter& rows, const ImuSample& sample);
  static void add(RowWriter& rows, const PoseSample& sample);
  static void add(RowWriter& rows, const RangeSample& sample);
  static void add(RowWriter& rows, const AttitudeSample& sample);

  std::string folder_;
  Names names_;
  bool recording_;
  bool has_velocity_ = true;
  bool has_effort_ = true;
  std::int64_t written_ = 0;
  std::array<std::unique_ptr<RowWriter>, kStreamCount> streams_;
};

// The files that a log's streams may have, and whether the folder has any of them.
std::vector<std::string> stream_files(const std::string& folder);
bool holds_log(const std::string& folder);

}  // namespace footing
