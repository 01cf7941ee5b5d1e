#pragma once

#include <cstddef>
#include <functional>
#include <sstream>
#include <string>

#include "footing/config.hpp"

namespace footing {

// A number that differs between configurations, so that one's state is not put into another.
inline std::size_t fingerprint(const Config& config) {
  std::ostringstream text;
  for (const std::string& key : config.keys()) text << key << '=' << config.text(key) << '\n';
  for (const Link& link : config.model.links) {
    text << link.name << ' ' << link.parent << ' ' << link.mimic << ' '
         << static_cast<int>(link.type) << ' ' << link.mass;
    for (const double coordinate : link.xyz) text << ' ' << coordinate;
  }
  return std::hash<std::string>()(text.str());
}

}  // namespace footing
