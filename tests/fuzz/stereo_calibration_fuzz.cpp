// A camera calibration: one file, or those of the left and right camera with a form feed between.
#include "support/fuzz_folder.hpp"
#include "vision/calibration.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const footing::FuzzFolder folder;
  try {
    const std::string_view text = footing::as_text(data, size);
    const std::size_t parting = text.find('\f');
    const bool two = parting != std::string_view::npos;
    footing::load_calibration(folder.write("left.yaml", text.substr(0, parting)),
                              two ? folder.write("right.yaml", text.substr(parting + 1)) : "");
  } catch (const footing::Error&) {
    return 0;  // a refusal is the right answer to most of these inputs
  }
  return 0;
}
