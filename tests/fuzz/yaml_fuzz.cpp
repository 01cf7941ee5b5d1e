// Settings in YAML.
#include "io/config/yaml_config.hpp"
#include "support/fuzz_folder.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const footing::FuzzFolder folder;
  try {
    footing::Config config;
    footing::apply_yaml(folder.write("robot.yaml", footing::as_text(data, size)), config);
    footing::to_yaml(config);
  } catch (const footing::Error&) {
    return 0;  // a refusal is the right answer to most of these inputs
  }
  return 0;
}
