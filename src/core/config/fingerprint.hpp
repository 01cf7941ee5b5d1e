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
    for (const auto& vector : {link.xyz, link.rpy, link.axis, link.centre_of_mass}) {
      for (const double coordinate : vector) text << ' ' << coordinate;
    }
    for (const double moment : link.inertia) text << ' ' << moment;
  }
  return std::hash<std::string>()(text.str());
}

}  // namespace footing
