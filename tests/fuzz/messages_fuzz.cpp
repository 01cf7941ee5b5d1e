// Messages as a network gives them. The input is the encoding and then, in ROS 1's layout, a list
// of topics (name, type) and a run of messages (subscription, time of arrival, bytes).
#include "io/messages/converter.hpp"
#include "support/fuzz_folder.hpp"

namespace footing {
namespace {

void convert_all(Wire input) {
  const auto encoding = input.read<std::uint8_t>() % 2 == 0 ? Encoding::Cdr : Encoding::Ros1;
  std::vector<Topic> topics(input.read<std::uint8_t>() % 8);
  for (Topic& topic : topics) topic = {std::string(input.text()), std::string(input.text())};

  Config config;
  config.set("attitude.source", "external");
  for (const char* kind : {"absolute", "position", "velocity"}) {
    for (const Topic& topic : topics) {
      const NamedSource source{kind, kind};
      if (!can_feed(message_type(topic.type), source)) continue;
      config.set(source.key("kind"), kind);
      config.set(source.key("topic"), topic.name);
    }
  }
  const Names names{
      {"FR_hip_joint", "FL_hip_joint"}, {"FR_foot", "FL_foot"}, named_sources(config)};
  config.set_list("topics.motor_order", names.joints);
  const Selection selection = select_topics(topics, config, names);
  Converter converter(selection, config, names);
  while (input.ok()) {
    const std::size_t subscription = input.read<std::uint8_t>() % selection.subscriptions.size();
    const auto arrived = input.read<Time>();
    const std::string_view bytes = input.byte_sequence();
    converter.convert(subscription, encoding, bytes, arrived);
    ImageMessage image;
    decode(Wire(encoding, bytes), image);
    CameraInfoMessage camera;
    decode(Wire(encoding, bytes), camera);
  }
  converter.warnings();
  converter.require_usable(1);
}

}  // namespace
}  // namespace footing

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    footing::convert_all({footing::Encoding::Ros1, footing::as_text(data, size)});
  } catch (const footing::Error&) {
    return 0;  // a refusal is the right answer to most of these inputs
  }
  return 0;
}
