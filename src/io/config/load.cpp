#include "footing/load.hpp"

#include <filesystem>

#include "io/config/yaml_config.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

void apply_override(const std::string& assignment, Config& config) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) {
    throw Error(excerpt(assignment) + " is not KEY=VALUE, as in estimator.window=20");
  }
  config.set(trimmed(std::string_view(assignment).substr(0, equals)),
             assignment.substr(equals + 1));
}

}  // namespace

Config load_config(const std::string& file) { return load_configs({file}); }

Config load_configs(const std::vector<std::string>& files,
                    const std::vector<std::string>& overrides) {
  Config config;
  for (const std::string& file : files) apply_yaml(file, config);
  for (const std::string& assignment : overrides) apply_override(assignment, config);
  if (config.has("robot.urdf")) {
    const std::string urdf = config.text("robot.urdf");
    std::error_code ignored;
    if (!std::filesystem::exists(urdf, ignored)) {
      throw Error("robot.urdf: there is no file " + urdf +
                  "; give a plain path, which in a YAML file starts from that file's folder");
    }
    config.model = load_urdf(urdf);
  }
  return config;
}

}  // namespace footing
