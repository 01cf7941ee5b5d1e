// The messages of a whole bag in order of record time. A file is opened, and a block read, only
// when its earliest message is due, so memory holds just the blocks that overlap in time.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "io/bag/container.hpp"
#include "io/bag/decompress.hpp"

namespace footing {

struct BagTopic {
  Topic topic;
  std::uint64_t messages = 0;
};

struct BagMessage {
  std::size_t topic = 0;  // its place in the list given to start()
  Encoding encoding = Encoding::Cdr;
  Time recorded = 0;
  std::string bytes;
};

class BagReader {
 public:
  // Both this and next() throw Error.
  explicit BagReader(const std::string& path);
  ~BagReader() = default;
  BagReader(const BagReader&) = delete;
  BagReader& operator=(const BagReader&) = delete;

  // Those that have messages, by name.
  const std::vector<BagTopic>& topics() const { return topics_; }

  // Call it once, before next().
  void start(const std::vector<Topic>& wanted);
  bool next(BagMessage& message);

  double progress() const;
  const std::vector<std::string>& warnings() const { return warnings_.lines(); }

 private:
  // A place in the bag: the file, the position in it, and the count of messages before it there.
  using Place = std::tuple<std::size_t, std::int64_t, std::size_t>;
  using Key = std::pair<Time, Place>;
  struct OpenFile {
    std::unique_ptr<Container> container;
    ChannelSet wanted{};
    std::map<std::uint32_t, std::size_t> topic_of_channel{};
  };
  // A file to open, or a block of an open file to read. A file closes with its last job.
  struct Job {
    std::shared_ptr<OpenFile> file;
    const Block* block = nullptr;
  };
  struct History {
    Place place{};
    std::size_t since_step_back = 0;
    std::size_t close_steps_back = 0;
  };

  void open_file(std::size_t number);
  void read_block(std::size_t number, const Job& job);
  std::string_view unpacked(const StoredMessage& message, Encoding encoding);
  void watch_order(const Place& place, const BagMessage& message);

  std::string path_;
  Warnings warnings_;
  std::vector<std::string> files_;
  std::unique_ptr<Container> first_file_;  // kept, since most bags have no other
  std::vector<BagTopic> topics_;

  std::vector<Topic> wanted_;
  std::map<Key, Job> jobs_;
  std::multimap<Key, BagMessage> backlog_;
  std::size_t backlog_bytes_ = 0;
  std::vector<History> histories_;
  std::uint64_t promised_ = 0;
  std::uint64_t given_ = 0;

  std::unique_ptr<Decompressor> zstd_;
  std::string unpacked_;
};

}  // namespace footing
