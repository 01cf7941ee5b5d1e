// A trajectory, CSV or TUM, scored against itself.
#include "footing/config.hpp"
#include "support/fuzz_folder.hpp"
#include "tools/eval/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const footing::FuzzFolder folder;
  try {
    const std::string file = folder.write("trajectory", footing::as_text(data, size));
    footing::TrajectoryReader reader(file);
    footing::Matcher matcher(file, 0);
    footing::Errors errors;
    for (footing::TrajectoryPoint point; reader.next(point);) {
      for (const footing::Match& match : matcher.add(point)) errors.add(match);
    }
    matcher.finish();
    errors.figures();
  } catch (const footing::Error&) {
    return 0;  // a refusal is the right answer to most of these inputs
  }
  return 0;
}
