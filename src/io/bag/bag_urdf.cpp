#include "io/bag/bag_urdf.hpp"

#include <fmt/format.h>

#include "io/bag/bag_reader.hpp"
#include "io/messages/naming.hpp"

namespace footing {

std::optional<BagUrdf> find_bag_urdf(const std::string& path) {
  BagReader reader(path);
  std::vector<Topic> found;
  for (const BagTopic& held : reader.topics()) {
    const std::string& name = held.topic.name;
    if (message_type(held.topic.type) == MessageType::String &&
        name.substr(name.rfind('/') + 1) == "robot_description") {
      found.push_back(held.topic);
    }
  }
  if (found.empty()) return std::nullopt;
  if (found.size() > 1) {
    throw Error(fmt::format("{}: both {} and {} hold a URDF; set robot.urdf to a file", path,
                            printable(found[0].name), printable(found[1].name)));
  }
  const std::string name = path + ':' + printable(found[0].name);
  reader.start(found);
  for (BagMessage message; reader.next(message);) {
    Wire wire(message.encoding, message.bytes);
    const std::string_view text = wire.text();
    if (!text.empty()) return BagUrdf{name, std::string(text)};
  }
  throw Error(name + ": is empty or damaged; set robot.urdf to a file");
}

}  // namespace footing
