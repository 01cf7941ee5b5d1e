// What the node tells the person at the terminal, without repeating itself. For one thread.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>

#include "live/diagnosis.hpp"

namespace footing::live {

class Console {
 public:
  using Print = std::function<void(const std::string& line)>;

  explicit Console(Print print) : print_(std::move(print)) {}

  void say(const std::string& line) const { print_(line); }
  void say_once(const std::string& line);
  // Once for all warnings that differ only in their counts.
  void warn_once(const std::string& warning);

  // Says what has gone wrong or come right, at most once a second for each part. What happens in
  // between is held back until then, each message once.
  void show_changes(const Diagnoses& diagnoses, Instant now);
  // Says all that is still held back.
  void flush();

 private:
  struct Part {
    Diagnosis shown;
    Diagnoses held;  // the latest last
    Instant quiet_until;
  };

  void show_held(Part& part) const;

  Print print_;
  std::set<std::string> said_;
  std::map<std::string, Part> parts_;
};

}  // namespace footing::live
