// The ROS 1 bag format, version 2.0. A record is a header of name=value fields and then data,
// each after its 32-bit length.
// Our own reader, because ROS's comes only with a ROS installation.
#include "io/bag/binary_file.hpp"
#include "io/bag/container.hpp"
#include "io/bag/limits.hpp"

namespace footing {
namespace {

using std::uint32_t;

enum class Op : std::uint8_t {
  Invalid = 0,
  Message = 2,
  BagHeader = 3,
  Chunk = 5,
  ChunkInfo = 6,
  Connection = 7,
};

constexpr std::int64_t kLengthSize = 4;

Wire numbers(std::string_view bytes) { return {Encoding::Ros1, bytes}; }

// Empty if there is no such field.
std::string_view field(std::string_view header, std::string_view name) {
  for (Wire wire = numbers(header); wire.ok();) {
    const std::string_view entry = wire.byte_sequence();
    if (entry.empty()) break;
    if (entry.size() > name.size() && entry[name.size()] == '=' &&
        entry.substr(0, name.size()) == name) {
      return entry.substr(name.size() + 1);
    }
  }
  return {};
}

template <class Number>
Number number(std::string_view header, std::string_view name) {
  return numbers(field(header, name)).read<Number>();
}

Op op_of(std::string_view header) { return static_cast<Op>(number<std::uint8_t>(header, "op")); }

Time time_field(std::string_view header, std::string_view name) {
  Wire wire = numbers(field(header, name));
  const std::uint64_t seconds = wire.read<uint32_t>();
  return record_time(seconds * 1'000'000'000 + wire.read<uint32_t>());
}

// A record of the file itself, outside any chunk.
struct Record {
  Op op = Op::Invalid;
  std::string header;
  std::int64_t data = 0;  // where its data begins
  std::int64_t end = 0;   // beyond the file if it is cut short
};

class Ros1Bag final : public Container {
 public:
  Ros1Bag(const std::string& path, const std::string& name, Warnings& warnings)
      : Container(name, warnings), file_(path) {
    const Record first = record_at(kRos1Magic.size());
    if (!field(first.header, "encryptor").empty()) {
      refuse("the bag is encrypted; run `rosbag decrypt` on it first");
    }
    if (first.op == Op::BagHeader && read_index(first.header)) return;
    file_.drop_zero_tail();
    scan(kRos1Magic.size());
    if (!cut_ && !has_index_) warn_cut(file_.size());  // it was cut between two records
  }

  void read(std::int64_t first, std::int64_t last, const ChannelSet& /*wanted*/,
            const Visit& visit) override {
    for (std::int64_t position = first; position <= last && position != file_.size();) {
      const Record record = record_at(position);
      const bool cut = record.op == Op::Invalid || record.end > file_.size();
      if (record.op == Op::Chunk) {
        read_chunk(position, record, cut, visit);
      } else if (!cut && (record.op == Op::Message || record.op == Op::Connection)) {
        read_record(position, record.header, data_of(position, record), visit);
      }
      if (cut) {
        cut_ = true;
        return warn_cut(position);
      }
      position = record.end;
    }
  }

 private:
  Record record_at(std::int64_t position) {
    constexpr std::size_t kLongestHeader = 1 << 16;
    const std::size_t length = numbers(file_.read(position, kLengthSize)).read<uint32_t>();
    if (length > kLongestHeader) return {};
    Wire wire = numbers(file_.read(position, length + 2 * kLengthSize));
    Record record;
    record.header = wire.byte_sequence();
    const std::int64_t size = wire.read<uint32_t>();
    if (!wire.ok()) return {};
    record.op = op_of(record.header);
    record.data = position + 2 * kLengthSize + static_cast<std::int64_t>(length);
    record.end = record.data + size;
    // The recorder fills in a chunk's sizes when it closes it. The records of an open chunk follow
    // it, either plain, or as one compressed stream to the end of the file.
    if (record.op == Op::Chunk && size == 0 && field(record.header, "compression") != "none") {
      record.end = file_.size() + 1;
    }
    return record;
  }

  std::string_view data_of(std::int64_t position, const Record& record) {
    const std::int64_t size = std::min(record.end, file_.size()) - record.data;
    check_size(position, size);
    return file_.read(record.data, size);
  }

  // False if there is none, as in a bag that was never closed, or if it is not whole.
  bool read_index(const std::string& bag_header) {
    auto position = number<std::int64_t>(bag_header, "index_pos");
    if (position <= 0) return false;
    std::vector<Block> blocks;
    std::map<uint32_t, std::uint64_t> counts;
    while (position != file_.size()) {
      const Record record = record_at(position);
      if (record.end > file_.size()) return false;
      if (record.op == Op::Connection) {
        read_connection(record.header, data_of(position, record));
      } else if (record.op == Op::ChunkInfo) {
        blocks.push_back(read_chunk_info(record.header, data_of(position, record), counts));
      } else {
        return false;
      }
      position = record.end;
    }
    has_index_ = blocks.size() == number<uint32_t>(bag_header, "chunk_count");
    return has_index_ && adopt_index(std::move(blocks), counts);
  }

  static Block read_chunk_info(std::string_view header, std::string_view data,
                               std::map<uint32_t, std::uint64_t>& counts) {
    const auto position = number<std::int64_t>(header, "chunk_pos");
    Block block{position, position, time_field(header, "start_time"), {}};
    Wire wire = numbers(data);
    for (std::size_t left = data.size() / 8; left > 0 && counts.size() <= kMostChannels; --left) {
      const auto connection = wire.read<uint32_t>();
      include(block.channels, connection);
      counts[connection] += wire.read<uint32_t>();
    }
    return block;
  }

  void read_chunk(std::int64_t position, const Record& chunk, bool cut, const Visit& visit) {
    const auto records =
        unpack_chunk(position, field(chunk.header, "compression"), data_of(position, chunk),
                     number<uint32_t>(chunk.header, "size"), cut);
    for (std::string_view left = records.value_or(""); !left.empty();) {
      Wire wire = numbers(left);
      const std::string_view header = wire.byte_sequence();
      const std::string_view data = wire.byte_sequence();
      if (!wire.ok() || header.empty()) return cut ? void() : warn_damaged(position);
      read_record(position, header, data, visit);
      left = wire.rest();
    }
  }

  void read_record(std::int64_t position, std::string_view header, std::string_view data,
                   const Visit& visit) {
    const Op op = op_of(header);
    if (op == Op::Connection) read_connection(header, data);
    if (op == Op::Message) {
      visit({position, number<uint32_t>(header, "conn"), time_field(header, "time"), data});
    }
  }

  void read_connection(std::string_view header, std::string_view data) {
    define_channel(number<uint32_t>(header, "conn"), field(header, "topic"), field(data, "type"),
                   "ros1", field(data, "message_definition"));
  }

  BinaryFile file_;
  bool has_index_ = false;
  bool cut_ = false;
};

}  // namespace

std::unique_ptr<Container> open_ros1(const std::string& path, const std::string& name,
                                     Warnings& warnings) {
  return std::make_unique<Ros1Bag>(path, name, warnings);
}

}  // namespace footing
