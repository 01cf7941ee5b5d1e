// What an estimator made of each named source over a run.
#pragma once

#include <string>
#include <vector>

#include "footing/state.hpp"
#include "io/stream/streams.hpp"

namespace footing {

class SourceUsage {
 public:
  struct Problem {
    std::string title;  // a few words, as in docs/troubleshooting.md
    std::string evidence;
    std::string remedy;
  };

  explicit SourceUsage(std::vector<NamedSource> sources);

  void add(const Sample& sample, Status status);
  void add(const State& state);

  // Sources that never arrive, are never used, or are mostly rejected.
  std::vector<Problem> problems() const;
  // A line for each source, and one for the map.
  std::string text() const;

 private:
  struct Tally {
    long samples = 0;
    long too_old = 0;
    // Estimates, by what had become of the source's latest sample.
    long used = 0;
    long rejected = 0;
  };

  std::vector<NamedSource> sources_;
  std::vector<Tally> tallies_;
  long estimates_ = 0;
  long with_position_ = 0;
  long with_heading_ = 0;
};

}  // namespace footing
