// Reads a message by its definition, the text of its .msg file and of those that it uses. Vendors'
// types keep their names from release to release and fork to fork, but not their fields.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/messages/wire.hpp"

namespace footing {

class Layout {
 public:
  // A slot for each path, such as "imu.gyroscope", in lower case and without underscores.
  using Slots = std::map<std::string, std::size_t>;
  // The numbers of each slot's field. Those in arrays follow one another.
  using Numbers = std::vector<std::vector<double>>;

  // A field, with the fields in it if it is a message.
  struct Member {
    double (*read)(Wire&) = nullptr;
    std::vector<Member> members;
    std::optional<std::size_t> count = 1;  // none if the message gives it
    std::optional<std::size_t> slot;
  };

  // Throws Error if the definition cannot be followed.
  Layout(std::string_view definition, const Slots& slots);

  // False if the bytes are too few. `numbers` must have each slot.
  bool read(Wire& wire, Numbers& numbers) const;

 private:
  Member whole_;
};

}  // namespace footing
