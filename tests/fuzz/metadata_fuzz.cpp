// The metadata.yaml of a rosbag2 folder.
#include "io/bag/bag_files.hpp"
#include "support/fuzz_folder.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const footing::FuzzFolder folder;
  static const std::string part = folder.write("bag.db3", "");
  try {
    folder.write("metadata.yaml", footing::as_text(data, size));
    footing::Warnings warnings;
    footing::bag_files(folder.path(), warnings);
  } catch (const footing::Error&) {
    return 0;  // a refusal is the right answer to most of these inputs
  }
  return 0;
}
