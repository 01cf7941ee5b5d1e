// Which of a folder's files a configuration needs, and which it can use.
#pragma once

#include <string>
#include <vector>

#include "footing/config.hpp"
#include "io/log/stream_file.hpp"

namespace footing {

struct LogFolder {
  std::vector<StreamFile> files;  // the IMU's first
  SharedMap map;
  std::vector<std::string> warnings;
};

LogFolder open_log_folder(const std::string& folder, const Config& config, const Names& names);

}  // namespace footing
