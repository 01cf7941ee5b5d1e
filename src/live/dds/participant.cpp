#include "live/dds/participant.hpp"

#include <dds/dds.h>
#include <fmt/format.h>

#include <atomic>
#include <cctype>
#include <cstring>
#include <memory>
#include <optional>
#include <set>

#include "footing/config.hpp"
#include "live/dds/raw_type.hpp"

namespace footing::live {
namespace {

// How many messages a writer keeps for a subscriber that missed them. More would only be stale.
constexpr int kHistory = 10;

using Qos = std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)>;

dds_entity_t checked(dds_entity_t result, const std::string& action) {
  if (result < 0) throw Error(fmt::format("cannot {}: {}", action, dds_strretcode(result)));
  return result;
}

// From Iron on, ROS nodes warn of any endpoint without user data. A reader's need not hold a hash.
Qos make_qos(dds_reliability_kind_t reliability, std::string_view type_hash) {
  Qos qos(dds_create_qos(), dds_delete_qos);
  dds_qset_reliability(qos.get(), reliability, 0);
  dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, kHistory);
  const std::string user_data =
      type_hash.empty() ? "node=footing;" : fmt::format("typehash={};", type_hash);
  dds_qset_userdata(qos.get(), user_data.data(), user_data.size());
  return qos;
}

// "/a/b" is "rt/a/b".
std::string wire_name(const std::string& name) { return "rt" + absolute_topic(name); }

// "pkg/msg/T" is "pkg::msg::dds_::T_".
std::string wire_type(const std::string& type) {
  return fmt::format("{}::msg::dds_::{}_", type.substr(0, type.find('/')),
                     type.substr(type.rfind('/') + 1));
}

// Nothing for services, and for topics that are not ROS's.
std::optional<Topic> from_wire(const std::string& name, const std::string& type) {
  constexpr std::string_view kMiddle = "::msg::dds_::";
  const std::size_t middle = type.find(kMiddle);
  if (name.rfind("rt/", 0) != 0 || middle == std::string::npos || type.back() != '_') return {};
  std::string message = type.substr(middle + kMiddle.size());
  message.pop_back();
  return Topic{name.substr(2), type.substr(0, middle) + "/msg/" + message};
}

void take_all(dds_entity_t reader, void* receiver) {
  ddsi_serdata* data = nullptr;
  dds_sample_info_t info;
  while (dds_takecdr(reader, &data, 1, &info, DDS_ANY_STATE) > 0) {
    const RawSample sample(data);
    if (info.valid_data) (*static_cast<Receiver*>(receiver))(sample.bytes());
  }
}

// Cyclone shares sockets and threads within one of its domains, so each participant gets its own.
// Peers see Network::domain all the same. The first has that very id, which the user's Cyclone
// configuration may name.
dds_domainid_t private_domain_id(const Network& network) {
  static std::atomic<dds_domainid_t> made{0};
  return network.domain + 1000 * made++;
}

}  // namespace

void Publisher::publish(std::string_view bytes) const { dds_write(writer_, &bytes); }

bool Publisher::has_subscribers() const {
  return dds_get_matched_subscriptions(writer_, nullptr, 0) > 0;
}

Subscriber::Subscriber(std::int32_t topic, Receiver receiver) : receiver_(std::move(receiver)) {
  dds_listener_t* listener = dds_create_listener(&receiver_);
  dds_lset_data_available(listener, take_all);
  const Qos qos = make_qos(DDS_RELIABILITY_BEST_EFFORT, "");
  reader_ = dds_create_reader(dds_get_participant(topic), topic, qos.get(), listener);
  dds_delete_listener(listener);
  checked(reader_, "subscribe");
}

// This waits for the receiver to return.
Subscriber::~Subscriber() { dds_delete(reader_); }

Participant::Participant(const Network& network) {
  const dds_domainid_t id = private_domain_id(network);
  domain_ = dds_create_domain(id, cyclone_config(network).c_str());
  if (domain_ < 0) {
    throw Error(fmt::format("cannot join {}: check that the interface is up and has an address{}",
                            describe(network),
                            network.tuning.empty() ? "" : ", and check CYCLONEDDS_URI"));
  }
  participant_ = dds_create_participant(id, nullptr, nullptr);
  publications_ =
      dds_create_reader(participant_, DDS_BUILTIN_TOPIC_DCPSPUBLICATION, nullptr, nullptr);
  if (publications_ < 0) dds_delete(domain_);
  checked(publications_, "join " + describe(network));
}

Participant::~Participant() {
  dds_delete(participant_);  // this tells the peers that we are leaving
  dds_delete(domain_);
}

std::int32_t Participant::create_topic(const Topic& topic) const {
  ddsi_sertype* type = new_raw_type(wire_type(topic.type));
  return checked(dds_create_topic_sertype(participant_, wire_name(topic.name).c_str(), &type,
                                          nullptr, nullptr, nullptr),
                 fmt::format("use the topic '{}'", topic.name));
}

Publisher Participant::advertise(const Topic& topic, std::string_view type_hash, bool latched) {
  check_output_topic(topic.name);
  const Qos qos = make_qos(DDS_RELIABILITY_RELIABLE, type_hash);
  const dds_data_representation_id_t representation = DDS_DATA_REPRESENTATION_XCDR1;
  dds_qset_data_representation(qos.get(), 1, &representation);
  if (latched) dds_qset_durability(qos.get(), DDS_DURABILITY_TRANSIENT_LOCAL);
  dds_qset_writer_data_lifecycle(qos.get(), false);
  return Publisher(checked(dds_create_writer(participant_, create_topic(topic), qos.get(), nullptr),
                           "publish " + topic.name));
}

std::unique_ptr<Subscriber> Participant::subscribe(const Topic& topic, Receiver receiver) {
  return std::make_unique<Subscriber>(create_topic(topic), std::move(receiver));
}

bool Participant::discover() {
  dds_guid_t own;
  dds_get_guid(participant_, &own);
  bool changed = false;
  dds_sample_info_t info;
  for (void* loan = nullptr; dds_take(publications_, &loan, &info, 1, 1) > 0; loan = nullptr) {
    const auto& writer = *static_cast<const dds_builtintopic_endpoint_t*>(loan);
    if (info.instance_state != DDS_IST_ALIVE) {
      changed |= publishers_.erase(info.instance_handle) > 0;
    } else if (info.valid_data && std::memcmp(&writer.participant_key, &own, sizeof own) != 0) {
      const std::optional<Topic> topic = from_wire(writer.topic_name, writer.type_name);
      changed |= topic && publishers_.emplace(info.instance_handle, *topic).second;
    }
    dds_return_loan(publications_, &loan, 1);
  }
  return changed;
}

std::vector<Topic> Participant::offered() const {
  std::set<std::pair<std::string, std::string>> distinct;
  for (const auto& [handle, topic] : publishers_) distinct.emplace(topic.name, topic.type);
  std::vector<Topic> topics;
  topics.reserve(distinct.size());
  for (const auto& [name, type] : distinct) topics.push_back({name, type});
  return topics;
}

std::string absolute_topic(const std::string& name) {
  return name.rfind('/', 0) == 0 ? name : '/' + name;
}

void check_output_topic(const std::string& name) {
  const std::string path = wire_name(name);
  bool valid = path.back() != '/';
  for (std::size_t i = 1; i < path.size(); ++i) {
    const auto letter = static_cast<unsigned char>(path[i]);
    const bool may_follow = std::isdigit(letter) != 0 || letter == '/';
    valid &= std::isalpha(letter) != 0 || letter == '_' || (may_follow && path[i - 1] != '/');
  }
  if (!valid) {
    throw Error(fmt::format(
        "'{}' is not a topic name: use letters, digits and _ between slashes, as in /odom", name));
  }
  if (path.substr(path.rfind('/')) == "/lowcmd") {
    throw Error(fmt::format("'{}' drives a Unitree robot's motors: choose another topic", name));
  }
}

}  // namespace footing::live
