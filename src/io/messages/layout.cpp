#include "io/messages/layout.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "footing/config.hpp"
#include "io/messages/naming.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

template <class Number>
double read_as_double(Wire& wire) {
  return static_cast<double>(wire.read<Number>());
}

double skip_text(Wire& wire) {
  wire.text();
  return 0;
}

// Null for a message.
auto reader_of(const std::string& type) {
  static const std::map<std::string, double (*)(Wire&)> readers{
      {"bool", read_as_double<std::uint8_t>},    {"byte", read_as_double<std::uint8_t>},
      {"char", read_as_double<std::uint8_t>},    {"int8", read_as_double<std::int8_t>},
      {"uint8", read_as_double<std::uint8_t>},   {"int16", read_as_double<std::int16_t>},
      {"uint16", read_as_double<std::uint16_t>}, {"int32", read_as_double<std::int32_t>},
      {"uint32", read_as_double<std::uint32_t>}, {"int64", read_as_double<std::int64_t>},
      {"uint64", read_as_double<std::uint64_t>}, {"float32", read_as_double<float>},
      {"float64", read_as_double<double>},       {"string", skip_text}};
  const auto found = readers.find(type);
  return found == readers.end() ? nullptr : found->second;
}

// "Point" for "geometry_msgs/Point[3]", and "string" for "string<=8".
std::string bare_type(std::string type) {
  type = type.substr(0, type.find_first_of("[<"));
  return type.substr(type.rfind('/') + 1);
}

class Definition {
 public:
  Definition(std::string_view text, const Layout::Slots& slots) : slots_(slots) {
    std::istringstream lines{std::string(text)};
    std::string message;
    for (std::string line; std::getline(lines, line);) {
      std::istringstream words(line.substr(0, line.find('#')));
      std::string type;
      std::string name;
      std::string rest;
      words >> type >> name >> rest;
      const bool is_constant = (name + rest.substr(0, 1)).find('=') != std::string::npos;
      if (type == "MSG:") {
        message = bare_type(name);
      } else if (!name.empty() && !is_constant) {
        name.erase(std::remove(name.begin(), name.end(), '_'), name.end());
        messages_[message].emplace_back(type, lower_case(name));
      }
    }
    // ROS 1 has these two built in.
    messages_["time"] = {{"uint32", "sec"}, {"uint32", "nanosec"}};
    messages_["duration"] = {{"int32", "sec"}, {"int32", "nanosec"}};
  }

  // NOLINTNEXTLINE(misc-no-recursion): messages nest, and kMostMembers bounds the depth
  Layout::Member member(const std::string& type, const std::string& path) {
    constexpr int kMostMembers = 1000;
    if (++members_ > kMostMembers) throw Error("its definition has too many fields");
    Layout::Member made;
    if (const std::size_t bracket = type.find('['); bracket != std::string::npos) {
      made.count = std::strtoul(type.c_str() + bracket + 1, nullptr, 10);
      if (made.count == 0U) made.count.reset();  // "[]" or "[<=4]"
    }
    if (const auto slot = slots_.find(path); slot != slots_.end()) made.slot = slot->second;
    made.read = reader_of(bare_type(type));
    if (made.read != nullptr) return made;

    const auto fields = messages_.find(bare_type(type));
    if (fields == messages_.end()) throw Error("its definition lacks " + printable(type));
    const std::string prefix = path.empty() ? "" : path + '.';
    for (const auto& [field_type, name] : fields->second) {
      made.members.push_back(member(field_type, prefix + name));
    }
    return made;
  }

 private:
  const Layout::Slots& slots_;
  // The type and name of each field. The outermost message has no name.
  std::map<std::string, std::vector<std::pair<std::string, std::string>>> messages_;
  int members_ = 0;
};

// Each element takes a byte at least, so no count can keep this going beyond the message's end.
// NOLINTNEXTLINE(misc-no-recursion): messages nest
void read_member(const Layout::Member& member, Wire& wire, Layout::Numbers& numbers) {
  for (std::size_t left = member.count ? *member.count : wire.length(1); left > 0 && wire.ok();
       --left) {
    for (const Layout::Member& inner : member.members) read_member(inner, wire, numbers);
    if (member.read == nullptr) continue;
    const double number = member.read(wire);
    if (member.slot) numbers[*member.slot].push_back(number);
  }
}

}  // namespace

Layout::Layout(std::string_view definition, const Slots& slots)
    : whole_(Definition(definition, slots).member("", "")) {}

bool Layout::read(Wire& wire, Numbers& numbers) const {
  for (std::vector<double>& slot : numbers) slot.clear();
  read_member(whole_, wire, numbers);
  return wire.ok();
}

}  // namespace footing
