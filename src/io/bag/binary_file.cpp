#include "io/bag/binary_file.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include "footing/config.hpp"

namespace footing {
namespace {

constexpr std::int64_t kSmallestRead = 1 << 16;

}  // namespace

BinaryFile::BinaryFile(const std::string& path) : path_(path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) {
    throw Error(path + ": " + (error ? error.message() : "not a regular file, as a bag must be"));
  }
  stream_.open(path, std::ios::binary | std::ios::ate);
  if (!stream_) throw Error(path + ": " + std::strerror(errno));
  size_ = stream_.tellg();
}

std::string_view BinaryFile::read(std::int64_t offset, std::size_t count) {
  if (offset < 0 || offset >= size_) return {};
  const std::int64_t wanted = std::min<std::uint64_t>(count, size_ - offset);
  const std::int64_t window_end = window_offset_ + static_cast<std::int64_t>(window_.size());
  if (offset < window_offset_ || offset + wanted > window_end) {
    window_offset_ = offset;
    window_.resize(std::min(std::max(wanted, kSmallestRead), size_ - offset));
    stream_.seekg(offset);
    if (!stream_.read(window_.data(), static_cast<std::streamsize>(window_.size()))) {
      throw Error(path_ + ": reading failed at byte " + std::to_string(offset));
    }
  }
  return std::string_view(window_).substr(offset - window_offset_, wanted);
}

void BinaryFile::drop_zero_tail() {
  constexpr std::int64_t kLongestInAMessage = 1024;
  std::int64_t end = size_;
  while (end > 0) {
    const std::int64_t begin = std::max<std::int64_t>(end - kSmallestRead, 0);
    const std::size_t kept = read(begin, end - begin).find_last_not_of('\0') + 1;
    end = begin + static_cast<std::int64_t>(kept);
    if (kept > 0) break;
  }
  if (size_ - end > kLongestInAMessage) size_ = end;
}

}  // namespace footing
