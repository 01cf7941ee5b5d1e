// A subcommand's arguments. It hides CLI11, which is slow to compile, from the commands.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace footing {

inline constexpr int kDone = 0;
inline constexpr int kBadInput = 1;
inline constexpr int kBadUsage = 2;

class Command {
 public:
  Command(CLI::App& app, int& exit_status) : app_(&app), exit_status_(&exit_status) {}

  Command subcommand(const std::string& name, const std::string& help);

  // `names` is "LOG" for a positional argument, or "-o,--output". Variables must outlive parsing.
  Command& option(const std::string& names, std::string& value, const std::string& help);
  Command& option(const std::string& names, double& value, const std::string& help);
  Command& option(const std::string& names, int& value, const std::string& help);
  Command& repeated(const std::string& names, std::vector<std::string>& values,
                    const std::string& help);
  // A positional argument that takes one value or more.
  Command& several(const std::string& name, std::vector<std::string>& values,
                   const std::string& help);
  Command& flag(const std::string& names, bool& value, const std::string& help);

  // These refine the option that was added last.
  Command& required();
  Command& one_of(const std::vector<std::string>& choices);
  Command& within(double lowest, double highest);

  // Returns the exit status. Throwing Error prints its message and exits with kBadInput.
  void action(std::function<int()> run);

 private:
  CLI::App* app_;
  int* exit_status_;
};

// Parses the arguments and runs the chosen one of the subcommands that `declare` adds.
int run_program(int argc, char** argv, const std::function<void(Command&)>& declare);

}  // namespace footing
