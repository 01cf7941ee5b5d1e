// A bag's file in any format, down to its samples.
#include "io/bag/bag_source.hpp"
#include "support/fuzz_folder.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const footing::FuzzFolder folder;
  try {
    const std::string file = folder.write("bag", footing::as_text(data, size));
    footing::is_bag(file);
    footing::Config config;
    config.set("vision.latency", size % 2 == 0 ? "0" : "0.01");
    const auto source = footing::open_bag(file, config, {{"FR_hip_joint"}, {"FR_foot", "FL_foot"}});
    for (footing::Arrival arrival; source->next(arrival);) source->progress();
    source->warnings();
  } catch (const footing::Error&) {
    return 0;  // a refusal is the right answer to most of these inputs
  }
  return 0;
}
