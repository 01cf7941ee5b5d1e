// Settings by key, such as "estimator.window". docs/settings.md lists them.
#pragma once

#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "footing/robot_model.hpp"

namespace footing {

/// Bad input at set-up. The message names the cause and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Every setting, at its default until set. An unknown key or an unfit value throws Error.
class Config {
 public:
  /// The value as one would type it: "coupled", "true", "0.02", "[left_foot, right_foot]".
  void set(std::string_view key, std::string_view value);
  void set(std::string_view key, double value);
  void set_list(std::string_view key, std::vector<std::string> items);

  /// False for a setting that has no default and was not set, and for an empty list.
  bool has(std::string_view key) const;
  bool flag(std::string_view key) const;
  int integer(std::string_view key) const;
  double number(std::string_view key) const;
  std::string text(std::string_view key) const;
  std::vector<double> numbers(std::string_view key) const;
  std::vector<std::string> list(std::string_view key) const;

  /// The keys that have been set, in alphabetical order.
  std::vector<std::string> keys() const;

  /// Without links, the estimator takes FeetSample instead of JointSample.
  RobotModel model;

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
};

}  // namespace footing
