// One file of a bag, whatever its format: channels, and blocks of messages that can be read apart.
#pragma once

#include <bitset>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/messages/topics.hpp"
#include "io/messages/wire.hpp"

namespace footing {

// Several channels may carry one topic.
struct Channel {
  Topic topic;
  Encoding encoding = Encoding::Cdr;
  std::uint64_t messages = 0;
};

// Channel numbers, folded. Two sets that share no bit share no channel.
using ChannelSet = std::bitset<256>;
inline void include(ChannelSet& set, std::uint32_t channel) { set.set(channel % set.size()); }
inline bool may_include(const ChannelSet& set, std::uint32_t channel) {
  return set[channel % set.size()];
}

// A position is whatever the format finds a record by: a byte offset, a row or a page.
struct Block {
  std::int64_t first = 0;  // the positions of its first and last record
  std::int64_t last = 0;
  Time earliest = 0;
  ChannelSet channels;
};

struct StoredMessage {
  std::int64_t position = 0;  // of the record or chunk that holds it
  std::uint32_t channel = 0;
  Time recorded = 0;
  std::string_view bytes;  // may be left empty on a channel that was not asked for
};

// What is wrong with a bag. A file may be read more than once, so each is kept once.
class Warnings {
 public:
  void add(const std::string& line);
  const std::vector<std::string>& lines() const { return lines_; }

 private:
  std::vector<std::string> lines_;
};

class Container {
 public:
  using Visit = std::function<void(const StoredMessage&)>;

  // `name` is for messages to the user.
  Container(std::string name, Warnings& warnings) : name_(std::move(name)), warnings_(warnings) {}
  virtual ~Container() = default;
  Container(const Container&) = delete;
  Container& operator=(const Container&) = delete;

  const std::map<std::uint32_t, Channel>& channels() const { return channels_; }
  const std::vector<Block>& blocks() const { return blocks_; }

  // Visits the messages from one position to another, in the order of the file. Damage is a
  // warning, and a broken limit an Error.
  virtual void read(std::int64_t first, std::int64_t last, const ChannelSet& wanted,
                    const Visit& visit) = 0;

 protected:
  // Finds the blocks and counts the messages by reading everything, where there is no good index.
  void scan(std::int64_t first);
  // Takes them from an index instead. False if it does not agree with itself or with the channels.
  bool adopt_index(std::vector<Block> blocks, const std::map<std::uint32_t, std::uint64_t>& counts);
  // `encoding` is as MCAP and rosbag2 name it. The first definition of a channel stands.
  void define_channel(std::uint32_t id, std::string_view topic, std::string_view type,
                      std::string_view encoding, std::string_view definition);

  // The records of a chunk, valid until the next call, or nothing if it is damaged. `stated_size`
  // is what it should unpack to; a chunk that is `cut` short gives what it has.
  std::optional<std::string_view> unpack_chunk(std::int64_t position, std::string_view compression,
                                               std::string_view bytes, std::uint64_t stated_size,
                                               bool cut);
  void check_size(std::int64_t position, std::uint64_t size) const;

  void warn(const std::string& problem) { warnings_.add(name_ + ": " + problem); }
  void warn_cut(std::int64_t position);
  void warn_damaged(std::int64_t position);
  [[noreturn]] void refuse(const std::string& problem) const;

 private:
  std::string name_;
  Warnings& warnings_;
  std::map<std::uint32_t, Channel> channels_;
  std::vector<Block> blocks_;
  std::string unpacked_;
};

// The definition if the type is read by it and it is within the limit, else nothing.
std::string definition_to_keep(std::string_view type, std::string_view definition);

// A record time as stored, brought into the range that Converter takes.
Time record_time(std::uint64_t nanoseconds);

inline constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";
inline constexpr std::string_view kRos1Magic = "#ROSBAG V2.0\n";
inline constexpr std::string_view kSqliteMagic = "SQLite format 3";

// Each reads the file at `path` and calls it `name`. They throw Error.
std::unique_ptr<Container> open_mcap(const std::string& path, const std::string& name,
                                     Warnings& warnings);
std::unique_ptr<Container> open_ros1(const std::string& path, const std::string& name,
                                     Warnings& warnings);
std::unique_ptr<Container> open_sqlite(const std::string& path, const std::string& name,
                                       Warnings& warnings);

// Moves the rows in `path`-wal into the database at `path`. It changes both, so give it copies.
void replay_write_ahead_log(const std::string& path);

}  // namespace footing
