// Chooses topics on a network, where publishers come and go in any order.
#pragma once

#include <string>
#include <vector>

#include "io/messages/topics.hpp"

namespace footing::live {

struct TopicChoice {
  Selection selection;
  // Named in the config and not on offer yet, though the estimate can begin without them.
  std::vector<std::string> awaited;
  // The topic's key of each named source that has none set.
  std::vector<std::string> without_topic;
};

// As select_topics(), which throws Error until there is enough to begin with, but more wary: a
// robot's network has other odometries, some fed by ours, and ranges for other purposes.
TopicChoice choose_topics(const std::vector<Topic>& offered, const Config& config,
                          const Names& names);

// Whether `wider` reads all that `selection` does, and for the same streams.
bool includes(const Selection& wider, const Selection& selection);

}  // namespace footing::live
