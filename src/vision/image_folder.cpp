#include "vision/image_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "footing/config.hpp"
#include "io/text/strings.hpp"
#include "io/text/table_reader.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;
using Images = std::map<Time, std::string>;

// Further apart than this, a moving camera's two images no longer give depth.
constexpr Time kSameMoment = 1'000'000;

bool is_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

Images read_table(const fs::path& file, const fs::path& folder,
                  std::vector<std::string>& warnings) {
  TableOptions options;
  options.likely_time_unit = TimeUnit::Nanoseconds;
  TableReader table(file.string(), options);
  const int column = table.require({"filename", "file", "image"});
  Images images;
  while (table.next()) {
    const fs::path image = folder / table.text(column);
    std::error_code ignored;
    if (!fs::is_regular_file(image, ignored)) {
      table.fail(fmt::format("there is no image {} in {}. Restore it, or take out this row",
                             excerpt(table.text(column)), folder.string()));
    }
    if (images.emplace(table.time(), image.string()).first->second != image.string()) {
      table.fail(
          "another image has this stamp too. Stamps need all their digits, which a spreadsheet "
          "drops");
    }
  }
  for (const std::string& warning : table.warnings()) warnings.push_back(warning);
  return images;
}

Images read_names(const fs::path& folder) {
  Images images;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename().string();
    const bool is_image =
        has_extension(name, ".png") || has_extension(name, ".jpg") || has_extension(name, ".jpeg");
    if (!is_image || name.front() == '.') continue;
    const std::string stem = entry.path().stem().string();
    const bool in_seconds = stem.find('.') != std::string::npos;
    const std::optional<Time> t =
        parse_time(stem, in_seconds ? TimeUnit::Seconds : TimeUnit::Nanoseconds);
    if (!t) {
      throw Error(entry.path().string() +
                  ": the name is not a stamp. Name each image by its time in nanoseconds, or list "
                  "them in data.csv");
    }
    images.emplace(*t, entry.path().string());
  }
  return images;
}

Images read_camera(const fs::path& camera, std::vector<std::string>& warnings) {
  const fs::path table = camera / "data.csv";
  const fs::path folder = is_folder(camera / "data") ? camera / "data" : camera;
  Images images = fs::exists(table) ? read_table(table, folder, warnings) : read_names(folder);
  if (images.empty()) throw Error(camera.string() + ": lists no PNG or JPEG images");
  const Time span = images.rbegin()->first - images.begin()->first;
  if (span < kSameMoment * static_cast<Time>(images.size() - 1)) {
    throw Error(camera.string() +
                ": the images' stamps are under a millisecond apart. Give times in nanoseconds, "
                "not frame numbers");
  }
  return images;
}

}  // namespace

std::string camera_folders(const std::string& log) {
  const fs::path nested = fs::path(log) / "mav0";
  return is_folder(nested) ? nested.string() : log;
}

bool has_stereo_images(const std::string& log) {
  const fs::path cameras = camera_folders(log);
  return is_folder(cameras / "cam0") && is_folder(cameras / "cam1");
}

ImageList list_images(const std::string& log) {
  if (!has_stereo_images(log)) {
    throw Error(log + (is_folder(log) ? ": holds no stereo images" : ": is not a folder") +
                ". Name a folder with cam0 (left) and cam1 (right) in it, or in its mav0");
  }
  const fs::path cameras = camera_folders(log);
  ImageList list;
  const Images left = read_camera(cameras / "cam0", list.warnings);
  const Images right = read_camera(cameras / "cam1", list.warnings);
  auto unused = right.begin();
  for (const auto& [t, file] : left) {
    while (unused != right.end() && unused->first < t - kSameMoment) ++unused;
    if (unused == right.end() || unused->first > t + kSameMoment) continue;
    list.pairs.push_back({t, file, unused->second});
    ++unused;
  }
  if (list.pairs.empty()) {
    throw Error(cameras.string() +
                ": no image of cam0 is within 1 ms of one of cam1. The cameras must be triggered "
                "together, and stamped by one clock");
  }
  const auto alone = static_cast<long long>(left.size() + right.size() - 2 * list.pairs.size());
  if (alone > 0) {
    list.warnings.push_back(fmt::format("{}: left out {} with no partner within 1 ms",
                                        cameras.string(), counted(alone, "image")));
  }
  return list;
}

}  // namespace footing
