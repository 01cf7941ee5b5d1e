// Turns the serialized messages of the selected topics into samples, for bags and live alike.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/messages/assembler.hpp"
#include "io/messages/clocks.hpp"
#include "io/messages/joint_collector.hpp"
#include "io/messages/orders.hpp"
#include "io/messages/source_messages.hpp"
#include "io/messages/topics.hpp"
#include "io/messages/vendor_messages.hpp"

namespace footing {

class Converter {
 public:
  // Throws Error if the order of an array's or a LowState's joints or feet cannot be told.
  // `map` is for satellite fixes; without one, it has its own.
  Converter(const Selection& selection, const Config& config, const Names& names,
            SharedMap map = nullptr);
  ~Converter() = default;
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;

  // Takes a message of selection.subscriptions[subscription], and gives the samples that it
  // completes, the IMU's last, valid until the next call. `arrived` may be on any clock (for a
  // LowState beside stamped sensors, theirs); in the result it is on the clock of the IMU's stamps.
  // A bad message is counted and left out.
  const std::vector<Arrival>& convert(std::size_t subscription, Encoding encoding,
                                      std::string_view bytes, Time arrived);

  // The orders in use, and what is worth knowing of the messages so far but is no fault.
  std::vector<std::string> notes() const;
  // What was wrong with the messages so far, a sentence for each topic and cause.
  std::vector<std::string> warnings() const;

  // Throws Error if a topic has had this many messages, and a fault has made them all useless.
  // Poses, ranges and named sources are exempt, since they may well begin late.
  void require_usable(std::size_t messages) const;

 private:
  enum class Fault : std::uint8_t {
    Bytes,
    HalfImu,
    ParallelMode,
    Rotation,
    NoEffort,
    Foreign,
    Lacks,
    Size,
    NotFlags,
    NoStamp,
    TickJump,
    NoFix,
  };
  struct Tally {
    std::size_t count = 0;
    std::string first;  // the description of the first of its kind
  };
  struct Input {
    Subscription subscription;
    Order motors;
    Order feet;
    TickClock tick_clock;
    std::optional<VendorDecoder> decoder{};
    std::optional<Time> zero_since{};   // the arrival from which the stamps have been zero
    std::optional<Time> given_stamp{};  // the last that we made up
    std::size_t messages = 0;
    std::map<Fault, Tally> faults{};
    bool has_felt_force = false;
  };
  // An array that came before the first IMU message, which tells the clock.
  struct Waiting {
    Input* input = nullptr;
    Time arrived = 0;
    FootValues values;
  };

  // These return false if the bytes do not decode.
  bool convert_imu(Input& input, Wire wire);
  bool convert_joints(Input& input, Wire wire);
  bool convert_wrench(Input& input, Wire wire);
  bool convert_array(Input& input, Wire wire);
  bool convert_pose(Input& input, Wire wire);
  bool convert_sources(Input& input, Wire wire);
  bool convert_range(Input& input, Wire wire);
  bool convert_vendors(Input& input, Wire wire);

  void add_imu(Input& input, const ImuMessage& message);
  void add_array(Input& input, const FootValues& values, Time arrived);
  void add_fix(Input& input, const SourceMessage& message, int index);
  void add_motors(Input& input, Time t);
  void add_feet(Input& input, Time t);
  void forgive_start(Stream stream);
  void close_joints(Input& input);
  void close_forces(Input& input);
  void add(const Sample& sample) { out_.push_back({0, sample}); }

  std::string lacking_joint(std::size_t slot) const;
  Time checked_stamp(Input& input, Time header_stamp);
  Time stamp_by_arrival(Input& input, Time arrived) const;
  template <class Describe>
  static void count(Input& input, Fault fault, const Describe& describe) {
    Tally& tally = input.faults[fault];
    if (tally.count++ == 0) tally.first = describe();
  }

  Names names_;
  SharedMap map_;
  bool external_attitude_;
  bool needs_effort_;
  bool needs_forces_;
  std::vector<Input> inputs_;

  ArrivalClock clock_;
  Time arrived_ = 0;  // of the message in hand
  std::optional<Time> last_arrival_;
  std::optional<Waiting> waiting_;

  std::optional<ImuSample> last_accel_;  // for a gyro that comes in messages of its own

  Assembler joint_rounds_;
  JointCollector joints_;
  Assembler force_rounds_;
  ForceSample forces_;
  std::array<bool, std::variant_size_v<Sample>> delivered_{};

  // Kept for their memory.
  JointStateMessage joint_state_;
  VendorMessage vendors_;
  std::vector<double> array_;
  std::vector<Arrival> out_;
};

}  // namespace footing
