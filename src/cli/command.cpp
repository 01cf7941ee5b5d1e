#include "cli/command.hpp"

#include <CLI/CLI.hpp>
#include <exception>
#include <iostream>

namespace footing {

Command Command::subcommand(const std::string& name, const std::string& help) {
  return {*app_->add_subcommand(name, help), *exit_status_};
}

Command& Command::option(const std::string& names, std::string& value, const std::string& help) {
  app_->add_option(names, value, help)->capture_default_str();
  return *this;
}

Command& Command::option(const std::string& names, double& value, const std::string& help) {
  app_->add_option(names, value, help)->capture_default_str();
  return *this;
}

Command& Command::option(const std::string& names, int& value, const std::string& help) {
  app_->add_option(names, value, help)->capture_default_str();
  return *this;
}

Command& Command::repeated(const std::string& names, std::vector<std::string>& values,
                           const std::string& help) {
  // One value a use, so that it neither swallows a positional argument nor splits "[a, b]".
  app_->add_option(names, values, help)->allow_extra_args(false);
  return *this;
}

Command& Command::several(const std::string& name, std::vector<std::string>& values,
                          const std::string& help) {
  app_->add_option(name, values, help);
  return *this;
}

Command& Command::flag(const std::string& names, bool& value, const std::string& help) {
  app_->add_flag(names, value, help);
  return *this;
}

Command& Command::required() {
  app_->get_options().back()->required()->default_str("");
  return *this;
}

Command& Command::one_of(const std::vector<std::string>& choices) {
  app_->get_options().back()->check(CLI::IsMember(choices));
  return *this;
}

Command& Command::within(double lowest, double highest) {
  app_->get_options().back()->check(CLI::Range(lowest, highest));
  return *this;
}

void Command::action(std::function<int()> run) {
  app_->callback([run = std::move(run), status = exit_status_] { *status = run(); });
}

int run_program(int argc, char** argv, const std::function<void(Command&)>& declare) {
  CLI::App app("A state estimator for legged robots.", "footing");
  app.set_version_flag("--version", "footing " FOOTING_VERSION);
  app.require_subcommand(1);
  int status = kDone;
  Command program(app, status);
  declare(program);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0 && app.get_subcommands().empty()) {
      if (argc > 1) std::cerr << "footing: '" << argv[1] << "' is not a command\n";
      std::cerr << app.help();
      return kBadUsage;
    }
    return app.exit(error) == 0 ? kDone : kBadUsage;
  } catch (const std::exception& error) {
    std::cerr << "footing: " << error.what() << '\n';
    return kBadInput;
  }
  return status;
}

}  // namespace footing
