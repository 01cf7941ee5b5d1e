// The force on each foot and the external force, as wrenches in the base's frame.
#pragma once

#include <string>
#include <vector>

#include "footing/state.hpp"
#include "live/dds/participant.hpp"

namespace footing::live {

class ForcePublisher {
 public:
  // The topics are `prefix`/external, and `prefix`/ and each foot's name. Throws Error.
  ForcePublisher(Participant& participant, const std::string& prefix,
                 const std::vector<std::string>& feet, std::string base_frame);

  void publish(const State& state);

 private:
  std::string base_frame_;
  Publisher external_;
  std::vector<Publisher> feet_;
  std::string bytes_;
};

}  // namespace footing::live
