// Picks the reader for a file, after making a plain copy of one that cannot be read in place.
#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "io/bag/bag_files.hpp"
#include "io/bag/binary_file.hpp"
#include "io/bag/decompress.hpp"
#include "io/bag/limits.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;

// A reader keeps its file open, so the folder can go as soon as the reader exists.
class ScratchFolder {
 public:
  explicit ScratchFolder(std::string purpose) : purpose_(std::move(purpose)) {
    const char* root = std::getenv("TMPDIR");
    path_ = std::string(root != nullptr && *root != '\0' ? root : "/tmp") + "/footing-XXXXXX";
    if (mkdtemp(path_.data()) == nullptr) refuse(std::strerror(errno));
  }
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::string file() const { return path_ + "/bag"; }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw Error(
        fmt::format("{}: cannot make a plain copy in {} ({}); set TMPDIR to a folder with room",
                    purpose_, fs::path(path_).parent_path().string(), cause));
  }

 private:
  std::string purpose_;
  std::string path_;
};

bool begins(std::string_view bytes, std::string_view magic) {
  return bytes.substr(0, magic.size()) == magic;
}

std::string head_of(const std::string& path) { return std::string(BinaryFile(path).read(0, 16)); }

std::unique_ptr<Container> open_plain(const std::string& path, const std::string& name,
                                      Warnings& warnings) {
  const std::string head = head_of(path);
  if (begins(head, kMcapMagic)) return open_mcap(path, name, warnings);
  if (begins(head, kRos1Magic)) return open_ros1(path, name, warnings);
  if (begins(head, kSqliteMagic)) return open_sqlite(path, name, warnings);
  if (begins(head, "#ROS"))
    throw Error(name + ": a ROS bag older than 2.0; run `rosbag fix` on it");
  if (begins(head, "version https")) throw Error(name + ": a Git LFS pointer; run `git lfs pull`");
  throw Error(name + (head.empty() ? ": the file is empty"
                                   : ": not an MCAP file, a rosbag2 database or a ROS 1 bag"));
}

void unpack_file(const std::string& path, const ScratchFolder& scratch, Warnings& warnings) {
  BinaryFile file(path);
  std::ofstream copy(scratch.file(), std::ios::binary);
  const auto decompressor = Decompressor::make(Compression::Zstd);
  std::string piece;
  std::uint64_t written = 0;
  Unpacked state = Unpacked::Part;
  constexpr std::int64_t kStride = 1 << 14;  // small, since damage costs the output of one stride
  for (std::int64_t at = 0; at < file.size() && state != Unpacked::Damaged; at += kStride) {
    std::string_view input = file.read(at, kStride);
    do {
      state = decompressor->unpack(input, kMebibyte, piece);
      written += piece.size();
      if (written > kLargestChunk + kLargestExpansion * at) {
        throw Error(fmt::format(
            "{}: it unpacks to more than the limit of {} times its size; run `zstd -d` on it first",
            path, kLargestExpansion));
      }
      if (!copy.write(piece.data(), static_cast<std::streamsize>(piece.size())).flush()) {
        scratch.refuse(std::strerror(errno));
      }
    } while (state == Unpacked::TooLarge);
  }
  if (state == Unpacked::Part) warnings.add(path + ": cut short; unpacked up to the cut");
  if (state == Unpacked::Damaged) warnings.add(path + ": damaged; what it unpacks to may be wrong");
}

bool has_write_ahead_log(const std::string& path) {
  std::error_code error;
  return fs::file_size(path + "-wal", error) > 0 && !error;
}

}  // namespace

std::unique_ptr<Container> open_container(const std::string& file, Warnings& warnings) {
  const std::string head = head_of(file);
  if (begins(head, kZstdMagic)) {
    const ScratchFolder scratch(file);
    unpack_file(file, scratch, warnings);
    return open_plain(scratch.file(), file, warnings);
  }
  if (begins(head, kSqliteMagic) && has_write_ahead_log(file)) {
    warnings.add(file + ": never closed, as after a power loss; read with its write-ahead log");
    const ScratchFolder scratch(file);
    for (const char* suffix : {"", "-wal"}) {
      std::ofstream copy(scratch.file() + suffix, std::ios::binary);
      copy << std::ifstream(file + suffix, std::ios::binary).rdbuf();
      if (!copy.flush()) scratch.refuse(std::strerror(errno));
    }
    replay_write_ahead_log(scratch.file());
    return open_plain(scratch.file(), file, warnings);
  }
  return open_plain(file, file, warnings);
}

}  // namespace footing
