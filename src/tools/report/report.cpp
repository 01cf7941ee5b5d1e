// What the page says, section by section.
#include "tools/report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/text/strings.hpp"
#include "tools/report/chart.hpp"
#include "tools/report/history.hpp"
#include "tools/report/html.hpp"

namespace footing {
namespace {

constexpr std::array<const char*, 3> kAxes{"x", "y", "z"};

// Never rounded to none or to all: a brief fault must not read as no fault.
std::string percent(std::int64_t part, std::int64_t whole) {
  if (part == 0 || part == whole) return part == 0 ? "0%" : "100%";
  const double value = 100 * static_cast<double>(part) / static_cast<double>(whole);
  if (value < 0.1) return "under 0.1%";
  return fmt::format("{:.1f}%", std::min(value, 99.9));
}

std::string microseconds(double value) {
  return fmt::format("{:.{}f} µs", value, value < 100 ? 1 : 0);
}

// The arguments are HTML.
std::string section(std::string_view heading, std::string_view note, std::string_view content,
                    std::string_view style = "") {
  return fmt::format("<section class=\"{}\">\n<h2>{}</h2>\n<p>{}</p>\n{}</section>\n", style,
                     heading, note, content);
}

std::string tile(std::string_view name, std::string_view value, bool alert = false) {
  return fmt::format("<div{}>{}<b>{}</b></div>\n", alert ? R"( class="alert")" : "", name, value);
}

std::string value_of(const Figure& figure) {
  return fmt::format("{:.4f} {}", figure.value, figure.unit);
}

std::string tiles(const History& history, std::size_t warning_count) {
  std::string html;
  for (const Figure& figure : history.errors.figures()) {
    if (figure.name == "velocity") html += tile("Velocity error", value_of(figure));
    if (figure.name == "height") html += tile("Height error", value_of(figure));
  }
  // Every run starts untrusted, which is no cause for alarm unless it stays so.
  const auto is_alarm = [](const auto& entry) {
    return entry.first != Condition::Starting &&
           !Health{static_cast<std::uint32_t>(entry.first)}.trusted();
  };
  const bool alarm = history.trusted_count == 0 ||
                     std::any_of(history.conditions.begin(), history.conditions.end(), is_alarm);
  html += tile("Trusted", percent(history.trusted_count, history.count), alarm);
  html += tile("Median step", microseconds(history.steps.quantile(0.5)));
  html += tile("Warnings", std::to_string(warning_count), warning_count > 0);
  return "<div class=\"tiles\">\n" + html + "</div>\n";
}

std::string warning_section(const std::vector<std::string>& warnings) {
  if (warnings.empty()) return "";
  std::string items;
  for (const std::string& warning : warnings) items += "<li>" + escape_html(warning) + "</li>\n";
  return section("Warnings", "", "<ul>\n" + items + "</ul>\n", "alert");
}

std::string error_section(const History& history) {
  if (history.errors.count() == 0) return "";
  std::string rows;
  for (const Figure& figure : history.errors.figures()) {
    rows += fmt::format("<tr><th>{}</th><td>{}</td><td>{}</td></tr>\n", figure.name,
                        value_of(figure), escape_html(figure.meaning));
  }
  return section("Errors",
                 "Root mean squares, without the truth's first second. An interval is 1 s.",
                 "<table>\n" + rows + "</table>\n");
}

std::vector<Drawn<Trace>> compared(const Trace& estimate, const Trace& truth) {
  return {{"truth", "orange under", truth}, {"estimate", "blue", estimate}};
}

std::string velocity_section(const History& history) {
  std::string charts;
  for (int i = 0; i < 3; ++i) {
    charts += band_chart(fmt::format("{}, m/s", kAxes[i]), history.elapsed,
                         compared(history.estimate.velocity[i], history.truth.velocity[i]),
                         {"3σ", "blue", history.velocity_band[i]});
  }
  return section("Velocity", "In the base's axes.", charts);
}

std::string velocity_error_section(const History& history) {
  if (history.velocity_error[0].count == 0) return "";
  std::string charts;
  for (int i = 0; i < 3; ++i) {
    const VelocityError& axis = history.velocity_error[i];
    const std::string band = "3σ, holds " + percent(axis.inside_count, axis.count);
    charts += band_chart(fmt::format("{}, m/s", kAxes[i]), history.elapsed,
                         {{"estimate − truth", "red", axis.error}}, {band, "blue", axis.band});
  }
  return section("Velocity error", "It includes the truth's own error, which the band does not.",
                 charts);
}

std::string position_section(const History& history) {
  const MotionTraces& estimate = history.estimate;
  const MotionTraces& truth = history.truth;
  const std::string map = map_chart("Path from above, m", {{"truth", "orange under", truth.path},
                                                           {"estimate", "blue", estimate.path}});
  const std::string height =
      line_chart("Height, m", history.elapsed, compared(estimate.height, truth.height));
  return section("Position", "In the estimate's world. The ring marks the start.", map + height);
}

std::string map_section(const History& history) {
  const MapHistory& map = history.map;
  if (map.path.points().empty()) return "";
  return section("Map", "In the frame of the absolute sources, from the first fix on.",
                 map_chart("Path from above, m", {{"map pose", "blue", map.path}}) +
                     line_chart("Height, m", history.elapsed, {{"map pose", "blue", map.height}}) +
                     line_chart("Horizontal 3σ, m", history.elapsed,
                                {{"map pose", "blue", map.horizontal_margin}}));
}

std::string source_section(const History& history, const std::vector<std::string>& names) {
  if (names.empty()) return "";
  std::string lanes;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const SourceHistory& source = history.sources[i];
    const std::string rejected = "rejected " + percent(source.rejections.count, history.count);
    lanes += lane_chart(names[i], "used " + percent(source.used_count, history.count),
                        history.elapsed, source.used, {rejected, "red", source.rejections.times});
  }
  return section("Sources", "Where a lane is empty, its source is silent.",
                 lanes + lane_ruler(history.elapsed));
}

std::string attitude_section(const History& history) {
  const std::array<const char*, 3> titles{"Roll, rad", "Pitch, rad", "Yaw, rad"};
  std::string charts;
  for (int i = 0; i < 3; ++i) {
    charts += line_chart(titles[i], history.elapsed,
                         compared(history.estimate.rpy[i], history.truth.rpy[i]));
  }
  return section("Attitude", "About the world's x, y and z, in that order.", charts);
}

std::string contact_section(const History& history, const std::vector<std::string>& foot_names) {
  if (history.feet.empty()) return "";
  std::string lanes;
  for (std::size_t i = 0; i < history.feet.size(); ++i) {
    const FootHistory& foot = history.feet[i];
    const std::string slips = "slipping " + percent(foot.slips.count, history.count);
    lanes +=
        lane_chart(foot_names[i], "on the ground " + percent(foot.contact_count, history.count),
                   history.elapsed, foot.contact, {slips, "red", foot.slips.times});
  }
  return section("Contact and slip", "Where steps are too short to draw, paler is less contact.",
                 lanes + lane_ruler(history.elapsed));
}

std::string xyz_chart(std::string_view title, double duration, const std::array<Trace, 3>& axes) {
  return line_chart(title, duration,
                    {{"x", "blue", axes[0]}, {"y", "green", axes[1]}, {"z", "purple", axes[2]}});
}

std::string force_section(const History& history, const std::vector<std::string>& foot_names) {
  if (history.external_force[0].spans().empty()) return "";
  std::string charts;
  for (std::size_t i = 0; i < history.feet.size(); ++i)
    charts += xyz_chart(foot_names[i] + ", N", history.elapsed, history.feet[i].force);
  return section("Forces", "The ground's on each foot, and what is left over. In the world's axes.",
                 charts + xyz_chart("External, N", history.elapsed, history.external_force));
}

std::string health_section(const History& history) {
  if (history.conditions.empty()) return section("Health", "No condition ever held.", "");
  std::string lanes;
  for (const auto& [condition, held] : history.conditions) {
    const bool trusted = Health{static_cast<std::uint32_t>(condition)}.trusted();
    lanes += lane_chart(to_string(condition), percent(held.count, history.count), history.elapsed,
                        {}, {trusted ? "" : "not trusted", trusted ? "orange" : "red", held.times});
  }
  return section("Health", "When each condition held.", lanes + lane_ruler(history.elapsed));
}

std::string bias_section(const History& history) {
  return section("Biases", "In the IMU's axes.",
                 xyz_chart("Gyro, rad/s", history.elapsed, history.gyro_bias) +
                     xyz_chart("Accelerometer, m/s²", history.elapsed, history.accel_bias));
}

std::string step_section(const History& history) {
  const StepTimes& steps = history.steps;
  return section("Step time",
                 fmt::format("Median {}, p99 {}, longest {}.", microseconds(steps.quantile(0.5)),
                             microseconds(steps.quantile(0.99)), microseconds(steps.longest)),
                 spread_chart("In the estimator, µs", history.elapsed, steps.trace));
}

}  // namespace

Report::Report(std::string title, std::vector<std::string> foot_names,
               const std::string& truth_file, std::vector<std::string> source_names)
    : title_(std::move(title)),
      foot_names_(std::move(foot_names)),
      source_names_(std::move(source_names)),
      history_(std::make_unique<History>(foot_names_.size(), truth_file, source_names_.size())) {}

Report::~Report() = default;

void Report::add(const State& state, double step_seconds) { history_->add(state, step_seconds); }

std::string Report::html(const std::vector<std::string>& warnings) {
  std::vector<std::string> all = warnings;
  for (std::string& warning : history_->finish()) all.push_back(std::move(warning));
  const History& history = *history_;

  std::string body =
      fmt::format("<h1>{}</h1>\n<p>{} by footing over {:.1f} s{}.</p>\n", escape_html(title_),
                  counted(history.count, "estimate"), history.elapsed,
                  history.errors.count() > 0 ? "" : ", with no truth to compare");
  if (history.count == 0) return html_page(title_, body + warning_section(all));
  body += tiles(history, all.size()) + warning_section(all) + "<main>\n" +
          velocity_section(history) + velocity_error_section(history) + attitude_section(history) +
          position_section(history) + error_section(history) + map_section(history) +
          source_section(history, source_names_) + contact_section(history, foot_names_) +
          force_section(history, foot_names_) + health_section(history) + bias_section(history) +
          step_section(history) + "</main>\n";
  return html_page(title_, body);
}

}  // namespace footing
