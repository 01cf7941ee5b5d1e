#include "live/console.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace footing::live {
namespace {

// A warning reads "topic, 3 of 100 messages: cause".
std::string without_counts(const std::string& warning) {
  const std::size_t comma = warning.find(',');
  const std::size_t colon = warning.find(':', comma);
  return colon == std::string::npos ? warning : warning.substr(0, comma) + warning.substr(colon);
}

const char* prefix(Level level) {
  if (level == Level::Ok) return "";
  return level == Level::Warning ? "warning: " : "error: ";
}

bool is_news(const Diagnosis& now, const Diagnosis& before) {
  return now.message != before.message && (now.level != Level::Ok || before.level != Level::Ok);
}

}  // namespace

void Console::say_once(const std::string& line) {
  if (said_.insert(line).second) say(line);
}

void Console::warn_once(const std::string& warning) {
  if (said_.insert(without_counts(warning)).second) say(prefix(Level::Warning) + warning);
}

void Console::show_changes(const Diagnoses& diagnoses, Instant now) {
  for (const Diagnosis& diagnosis : diagnoses) {
    Part& part = parts_[diagnosis.name];
    Diagnoses& held = part.held;
    if (is_news(diagnosis, held.empty() ? part.shown : held.back())) {
      const auto same = [&](const Diagnosis& other) { return other.message == diagnosis.message; };
      held.erase(std::remove_if(held.begin(), held.end(), same), held.end());
      held.push_back(diagnosis);
    }
    if (held.empty() || now < part.quiet_until) continue;
    show_held(part);
    part.quiet_until = now + std::chrono::seconds(1);
  }
}

void Console::flush() {
  for (auto& [name, part] : parts_) show_held(part);
}

void Console::show_held(Part& part) const {
  for (const Diagnosis& diagnosis : part.held) {
    if (!is_news(diagnosis, part.shown)) continue;
    say(fmt::format("{}{}: {}", diagnosis.routine ? "" : prefix(diagnosis.level), diagnosis.name,
                    diagnosis.message));
    part.shown = diagnosis;
  }
  part.held.clear();
}

}  // namespace footing::live
