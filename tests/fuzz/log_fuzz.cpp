// A log folder. Form feeds part the input into its files.
#include <algorithm>

#include "io/log/log_source.hpp"
#include "support/fuzz_folder.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const footing::FuzzFolder folder;
  try {
    std::string_view rest = footing::as_text(data, size);
    const auto write_next = [&](const char* name, std::string_view fallback) {
      const std::string_view part = rest.substr(0, rest.find('\f'));
      rest.remove_prefix(std::min(part.size() + 1, rest.size()));
      folder.write(name, part.empty() ? fallback : part);
    };
    write_next("imu.csv", "t,wx,wy,wz,ax,ay,az\n0,0,0,0,0,0,9.8\n");
    write_next("joints.csv", "t,hip.pos\n");
    write_next("contacts.csv", "t,foot\n");
    write_next("vo.tum", "");
    footing::Config config;
    config.model.links.resize(1);
    const auto source = footing::open_log(folder.path(), config, {{"hip"}, {"foot"}});
    for (footing::Arrival arrival; source->next(arrival);) source->progress();
    source->warnings();
  } catch (const footing::Error&) {
    return 0;  // a refusal is the right answer to most of these inputs
  }
  return 0;
}
