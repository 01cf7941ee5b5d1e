#include "tools/calibrate/result_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/config/setting.hpp"
#include "core/kinematics/kinematics.hpp"
#include "io/text/strings.hpp"

namespace footing::calibrate {
namespace {

const char* verdict_text(Verdict verdict) {
  if (verdict == Verdict::Changed) return "CHANGED";
  return verdict == Verdict::Fine ? "fine" : "not shown";
}

std::string table_text(const std::vector<Value>& values) {
  std::size_t width = 0;
  for (const Value& value : values) width = std::max(width, value.name.size());
  std::string text = fmt::format("{:{}}  {:>8}  {:>8} ± sigma\n", "", width, "given", "found");
  for (const Value& value : values) {
    text +=
        fmt::format("{:{}}  {:8.4f}  {:8.4f} ± {:.4f} {:5}  {}\n", value.name, width, value.given,
                    value.found, value.sigma, value.unit, verdict_text(value.verdict));
  }
  return text;
}

std::string advice_text(const std::vector<Value>& values) {
  std::map<std::string, std::vector<std::string>> by_motion;
  for (const Value& value : values) {
    if (value.verdict != Verdict::NotShown) continue;
    std::vector<std::string>& names = by_motion[value.motion];
    if (names.empty() || names.back() != value.kind) names.push_back(value.kind);
  }
  std::string text = by_motion.empty() ? "" : "\nWhat is not shown stays as given. To show it:\n";
  for (const auto& [motion, names] : by_motion) {
    text += fmt::format("  {}: {}\n", fmt::join(names, ", "), motion);
  }
  return text;
}

std::string check_text(const Result& result) {
  std::string text = fmt::format("\nFitted on {:g} s, and checked on another {:g} s.\n",
                                 result.fitted_seconds, result.held_out_seconds);
  if (result.slip_discount > 2) {
    text += fmt::format(
        "The feet sink or slip, which widens the sigmas of the legs' geometry up to {:.0f} "
        "times.\n",
        result.slip_discount);
  }
  if (result.dropped_changes) {
    text += "Changes that did not help the part that was not fitted were dropped.\n";
  }
  if (result.misfit_ratio != 1) {
    text += fmt::format(
        "With the changes, the misfit of the part that was not fitted is {:.1f}% of what it was.\n",
        100 * result.misfit_ratio);
  }
  const auto count = std::count_if(result.values.begin(), result.values.end(),
                                   [](const Value& v) { return v.verdict == Verdict::Changed; });
  return text + fmt::format("{} changed.\n", counted(count, "value"));
}

std::string yaml_value(const Config& config, const Setting& setting) {
  std::vector<std::string> items;
  if (setting.kind == Kind::Names) {
    for (const auto& [joint, zero] : joint_zeros(config)) {
      std::string quoted;
      for (const char c : joint) quoted.append(c == '\'' ? 2 : 1, c);
      items.push_back(fmt::format("\n  - '{}={:.5f}'", quoted, zero));
    }
    return fmt::format("{}", fmt::join(items, ""));
  }
  for (const double number : config.numbers(setting.key)) {
    items.push_back(fmt::format("{:.5f}", number));
  }
  return setting.kind == Kind::Vector ? fmt::format(" [{}]", fmt::join(items, ", "))
                                      : " " + items[0];
}

}  // namespace

std::string report_text(const Result& result) {
  return table_text(result.values) + advice_text(result.values) + check_text(result);
}

std::string config_text(const Config& given, const Result& result) {
  std::string text = "# From `footing calibrate`. Give it with -c, after the robot's own config.\n";
  for (const Setting& setting : all_settings()) {
    if (result.config.list(setting.key) == given.list(setting.key)) continue;
    text += fmt::format("{}:{}\n", setting.key, yaml_value(result.config, setting));
  }
  return text;
}

}  // namespace footing::calibrate
