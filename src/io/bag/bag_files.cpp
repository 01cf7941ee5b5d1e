// Which files make up a bag.
#include "io/bag/bag_files.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <set>

#include "io/bag/bag_source.hpp"
#include "io/bag/binary_file.hpp"
#include "io/bag/limits.hpp"
#include "io/messages/naming.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;

constexpr const char* kMetadata = "metadata.yaml";

bool is_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

bool is_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

// "a.db3" for "a.db3.zstd", and "a.bag" for "a.bag.active".
fs::path plain_name(fs::path name) {
  const fs::path last = name.extension();
  if (last == ".zstd" || last == ".zst" || last == ".active") name.replace_extension();
  return name;
}

bool has_bag_name(const fs::path& path) {
  const fs::path extension = plain_name(path).extension();
  return extension == ".mcap" || extension == ".db3" || extension == ".bag";
}

// Whether the text ends in the date by which ROS 1 names a file.
constexpr std::string_view kDateForm = "0000-00-00-00-00-00";
bool ends_in_date(const std::string& text) {
  const auto fits = [](char form, unsigned char c) {
    return form == '0' ? std::isdigit(c) != 0 : c == '-';
  };
  return text.size() >= kDateForm.size() &&
         std::equal(kDateForm.rbegin(), kDateForm.rend(), text.rbegin(), fits);
}

// "walk.db3" and "12" for the part "walk_12.db3". ROS 1 dates each part anew, so a date goes too.
std::pair<std::string, std::string> series_and_number(const fs::path& name) {
  const fs::path plain = plain_name(name);
  std::string stem = plain.stem().string();
  std::string number;
  const std::size_t last = stem.find_last_not_of("0123456789");
  if (last != std::string::npos && stem[last] == '_') {
    number = stem.substr(last + 1);
    stem.erase(last);
    if (ends_in_date(stem)) stem.erase(stem.size() - kDateForm.size());
  }
  return {stem + plain.extension().string(), number};
}

std::set<fs::path> bag_names_in(const fs::path& folder) {
  std::set<fs::path> names;
  std::error_code error;
  for (fs::directory_iterator it(folder, error); !error && it != fs::directory_iterator();
       it.increment(error)) {
    const fs::path name = it->path().filename();
    // rosbag2 leaves the unpacked file beside the packed one when it plays a bag.
    const bool twin = plain_name(name) != name && is_file(folder / plain_name(name));
    if (has_bag_name(name) && name.string()[0] != '.' && is_file(it->path()) && !twin) {
      names.insert(name);
    }
  }
  return names;
}

// Empty if it cannot be read. The recorder writes it last, so a power loss leaves none.
std::set<fs::path> names_in_metadata(const fs::path& file) {
  if (!is_file(file)) return {};
  BinaryFile metadata(file.string());
  if (static_cast<std::size_t>(metadata.size()) > kLargestMetadata) return {};
  std::set<fs::path> names;
  try {
    const YAML::Node root = YAML::Load(std::string(metadata.read(0, metadata.size())));
    for (const YAML::Node& entry : root["rosbag2_bagfile_information"]["relative_file_paths"]) {
      names.insert(fs::path(entry.as<std::string>()).filename());  // old ones repeat the folder
    }
  } catch (const YAML::Exception&) {
    return {};
  }
  return names;
}

std::set<fs::path> parts_in(const fs::path& folder, Warnings& warnings) {
  std::set<fs::path> parts;
  const std::set<fs::path> listed = names_in_metadata(folder / kMetadata);
  for (const fs::path& name : listed) {
    if (is_file(folder / name)) {
      parts.insert(name);
    } else if (is_file(folder / plain_name(name))) {
      parts.insert(plain_name(name));
    } else {
      warnings.add(fmt::format("{} lists {}, which is missing", (folder / kMetadata).string(),
                               printable(name.string())));
    }
  }
  if (!parts.empty()) return parts;

  parts = bag_names_in(folder);
  if (parts.empty()) throw Error(folder.string() + ": no .mcap, .db3 or .bag file is in it");
  std::set<std::string> numbers;
  for (const fs::path& name : parts) {
    const auto [series, number] = series_and_number(name);
    if (series == series_and_number(*parts.begin()).first && numbers.insert(number).second)
      continue;
    throw Error(fmt::format("{}: it holds several bags, such as {} and {}; name one of them",
                            folder.string(), parts.begin()->string(), name.string()));
  }
  return parts;
}

}  // namespace

bool is_bag(const std::string& path) {
  const fs::path place(path);
  if (is_folder(place)) {
    return !is_file(place / "imu.csv") &&
           (!bag_names_in(place).empty() || !names_in_metadata(place / kMetadata).empty());
  }
  if (has_bag_name(place) || place.filename() == kMetadata) return true;
  if (!is_file(place)) return false;
  BinaryFile file(path);
  const auto begins = [&](std::string_view magic) { return file.read(0, magic.size()) == magic; };
  return begins(kMcapMagic) || begins(kRos1Magic) || begins(kSqliteMagic);
}

std::vector<std::string> bag_files(const std::string& path, Warnings& warnings) {
  fs::path folder(path);
  if (folder.filename() == kMetadata) folder = fs::absolute(folder).parent_path();
  if (!is_folder(folder)) return {path};
  std::vector<std::string> files;
  for (const fs::path& name : parts_in(folder, warnings)) files.push_back((folder / name).string());
  // Shorter names first, so that part 2 comes before part 10.
  std::stable_sort(files.begin(), files.end(), [](const std::string& a, const std::string& b) {
    return plain_name(a).native().size() < plain_name(b).native().size();
  });
  return files;
}

}  // namespace footing
