#include <fmt/format.h>

#include <filesystem>
#include <memory>

#include "cli/commands.hpp"
#include "footing/config.hpp"
#include "io/bag/bag_source.hpp"
#include "io/bag/bag_urdf.hpp"
#include "io/text/output_file.hpp"
#include "tools/init/config_text.hpp"
#include "tools/init/presets.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;

struct InitArguments {
  std::string urdf;
  std::string preset;
  std::string output = "-";
};

// Relative if the URDF is in or below the config's folder, so that the two can move together.
std::string path_from(const std::string& config, const std::string& urdf) {
  const auto folder_of = [](const std::string& file) {
    return fs::weakly_canonical(fs::absolute(file).parent_path());
  };
  const fs::path absolute = folder_of(urdf) / fs::path(urdf).filename();
  const fs::path relative = absolute.lexically_relative(folder_of(config));
  const bool below = !relative.empty() && *relative.begin() != "..";
  return (config != "-" && below ? relative : absolute).string();
}

RobotShape shape_in_bag(const std::string& bag) {
  const std::optional<BagUrdf> urdf = find_bag_urdf(bag);
  if (!urdf) throw Error(bag + ": has no /robot_description; give the URDF's file");
  return read_robot_shape(urdf->name, urdf->text);
}

int write_config(const InitArguments& arguments) {
  std::error_code ignored;
  if (arguments.output != "-" && fs::is_regular_file(arguments.output, ignored) &&
      !fs::is_empty(arguments.output, ignored)) {
    throw Error(arguments.output + ": exists and may hold your edits; remove it or name another");
  }
  const bool from_bag = is_bag(arguments.urdf);
  const RobotShape shape =
      from_bag ? shape_in_bag(arguments.urdf) : read_robot_shape(arguments.urdf);
  RobotGuess guess = guess_robot(shape);
  std::string more_yaml;
  if (!arguments.preset.empty()) {
    const Preset& preset = find_preset(arguments.preset);
    apply_preset(preset, shape, guess);
    more_yaml = preset.more_yaml;
  }
  const std::string urdf = from_bag ? "" : path_from(arguments.output, arguments.urdf);
  write_file(arguments.output, config_text(urdf, guess) + more_yaml);
  for (const auto& [key, doubt] : guess.doubts) fmt::print(stderr, "check {}: {}\n", key, doubt);
  return kDone;
}

}  // namespace

void add_init_command(Command& program) {
  const auto arguments = std::make_shared<InitArguments>();
  Command command = program.subcommand("init", "Write a robot's config from its URDF");
  command.option("URDF", arguments->urdf, "The robot's URDF, or a bag that holds it").required();
  command.option("--preset", arguments->preset, "Add what is known of this robot")
      .one_of(preset_names());
  command.option("-o,--output", arguments->output, "A new YAML file, or - for standard output");
  command.action([arguments] { return write_config(*arguments); });
}

}  // namespace footing
