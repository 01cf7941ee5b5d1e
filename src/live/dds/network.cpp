#include "live/dds/network.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <net/if.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <vector>

#include "footing/config.hpp"

namespace footing::live {
namespace {

// Above this, the domain's UDP ports do not exist.
constexpr int kHighestDomain = 232;

// Without multicast, peers are found by trying the first ports of the domain.
constexpr const char* kLoopback =
    "<General><Interfaces><NetworkInterface address='127.0.0.1' multicast='false'/></Interfaces>"
    "<AllowMulticast>false</AllowMulticast></General>"
    "<Discovery><Peers><Peer address='127.0.0.1'/></Peers>"
    "<ParticipantIndex>auto</ParticipantIndex>"
    "<MaxAutoParticipantIndex>60</MaxAutoParticipantIndex></Discovery>";

// The socket holds a burst or a pair of images, where the system allows it. The watermarks lie
// above all that a writer keeps, so that a stalled subscriber cannot make it wait.
constexpr const char* kBuffers =
    "<Internal><SocketReceiveBufferSize max='8MiB'/>"
    "<Watermarks><WhcAdaptive>false</WhcAdaptive><WhcHighInit>4MiB</WhcHighInit>"
    "<WhcHigh>4MiB</WhcHigh></Watermarks></Internal>";

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

int domain_from_environment() {
  const std::string text = environment("ROS_DOMAIN_ID");
  if (text.empty()) return 0;
  int domain = -1;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, domain).ptr != end || domain < 0 ||
      domain > kHighestDomain) {
    throw Error(fmt::format("ROS_DOMAIN_ID is '{}': set it to a whole number from 0 to {}", text,
                            kHighestDomain));
  }
  return domain;
}

void check_interface(const std::string& name) {
  std::vector<std::string> names;
  if (struct if_nameindex* list = if_nameindex()) {
    for (const auto* entry = list; entry->if_name != nullptr; ++entry) {
      names.emplace_back(entry->if_name);
    }
    if_freenameindex(list);
  }
  if (std::find(names.begin(), names.end(), name) != names.end()) return;
  throw Error(fmt::format("there is no network interface '{}': choose one of {}", name,
                          fmt::join(names, ", ")));
}

}  // namespace

Network choose_network(const std::string& interface, bool loopback) {
  Network network;
  network.domain = domain_from_environment();
  network.tuning = environment("CYCLONEDDS_URI");
  if (interface.empty()) {
    network.loopback = loopback || environment("ROS_LOCALHOST_ONLY") == "1" ||
                       environment("ROS_AUTOMATIC_DISCOVERY_RANGE") == "LOCALHOST";
  } else {
    check_interface(interface);
    network.interface = interface;
    network.loopback = loopback || interface == "lo";
  }
  return network;
}

std::string cyclone_config(const Network& network) {
  std::string where;
  if (network.loopback) {
    where = kLoopback;
  } else if (!network.interface.empty()) {
    where = fmt::format("<General><Interfaces><NetworkInterface name='{}'/></Interfaces></General>",
                        network.interface);
  }
  std::string config = fmt::format(
      "<CycloneDDS><Domain id='any'>{}{}"
      "<Discovery><ExternalDomainId>{}</ExternalDomainId></Discovery></Domain></CycloneDDS>",
      where, kBuffers, network.domain);
  if (where.empty() && !network.tuning.empty()) config += "," + network.tuning;
  return config;
}

std::string describe(const Network& network) {
  std::string where = network.interface.empty() ? "the default interface" : network.interface;
  if (network.loopback) where = "loopback";
  return fmt::format("domain {} on {}", network.domain, where);
}

}  // namespace footing::live
