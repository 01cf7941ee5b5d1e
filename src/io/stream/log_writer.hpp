#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/stream/row_writer.hpp"
#include "io/stream/streams.hpp"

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
  struct File {
    std::unique_ptr<RowWriter> rows;
    std::vector<Field> fields;  // those that have columns
  };

  void open(const Sample& first);
  void add_field(RowWriter& rows, const Field& field, const Sample& sample);

  std::string folder_;
  Names names_;
  bool recording_;
  std::int64_t written_ = 0;
  std::array<File, kMostStreams> files_;
  std::vector<double> numbers_;
};

// The files that a log's streams may have, and whether the folder has any of them.
std::vector<std::string> stream_files(const std::string& folder, const Names& names = {});
bool holds_log(const std::string& folder);

}  // namespace footing
