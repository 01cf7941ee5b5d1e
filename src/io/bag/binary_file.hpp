// Reads a file of any size in pieces, from anywhere.
#pragma once

#include <cstdint>
#include <fstream>
#include <string>
#include <string_view>

namespace footing {

class BinaryFile {
 public:
  // Throws Error.
  explicit BinaryFile(const std::string& path);

  std::int64_t size() const { return size_; }

  // Fewer bytes at the end of the file. They are valid until the next call.
  std::string_view read(std::int64_t offset, std::size_t count);

  // After a power loss, a file can end in zeros where its data never reached the disk.
  void drop_zero_tail();

 private:
  std::string path_;
  std::ifstream stream_;
  std::int64_t size_ = 0;
  std::string window_;
  std::int64_t window_offset_ = 0;
};

}  // namespace footing
