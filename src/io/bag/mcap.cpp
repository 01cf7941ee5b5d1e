// MCAP, by https://mcap.dev/spec. A record is an opcode, a 64-bit length and that many bytes.
// Our own reader: Debian does not package MCAP's library, and we read into a chunk that is cut.
#include <zlib.h>

#include "io/bag/binary_file.hpp"
#include "io/bag/container.hpp"
#include "io/bag/limits.hpp"

namespace footing {
namespace {

using std::uint16_t;
using std::uint32_t;
using std::uint64_t;

enum class Opcode : std::uint8_t {
  Invalid = 0x00,
  Footer = 0x02,
  Schema = 0x03,
  Channel = 0x04,
  Message = 0x05,
  Chunk = 0x06,
  ChunkIndex = 0x08,
  Statistics = 0x0B,
  DataEnd = 0x0F,
};

constexpr std::int64_t kPrefixSize = 9;
constexpr std::int64_t kFooterSize = kPrefixSize + 20;
constexpr std::int64_t kMagicSize = kMcapMagic.size();

struct Prefix {
  Opcode opcode = Opcode::Invalid;
  uint64_t length = 0;
};

// MCAP lays out numbers and strings as ROS 1 does.
Wire fields(std::string_view bytes) { return {Encoding::Ros1, bytes}; }

Prefix prefix_of(std::string_view bytes) {
  Wire wire = fields(bytes);
  const Prefix prefix{static_cast<Opcode>(wire.read<std::uint8_t>()), wire.read<uint64_t>()};
  return wire.ok() ? prefix : Prefix{};
}

// False if the last record is not whole.
template <class Take>
bool for_each_record(std::string_view bytes, const Take& take) {
  while (!bytes.empty()) {
    const Prefix prefix = prefix_of(bytes);
    if (prefix.opcode == Opcode::Invalid || prefix.length > bytes.size() - kPrefixSize)
      return false;
    take(prefix.opcode, fields(bytes.substr(kPrefixSize, prefix.length)));
    bytes.remove_prefix(kPrefixSize + prefix.length);
  }
  return true;
}

// A checksum of zero means that the writer made none.
bool matches(std::string_view bytes, uint32_t checksum) {
  return checksum == 0 ||
         crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()) == checksum;
}

std::map<uint32_t, uint64_t> read_channel_map(Wire& wire) {
  constexpr std::size_t kEntrySize = 10;
  std::map<uint32_t, uint64_t> map;
  for (std::size_t left = wire.length(1) / kEntrySize; left > 0; --left) {
    const auto channel = wire.read<uint16_t>();
    map[channel] = wire.read<uint64_t>();
  }
  return map;
}

Block read_chunk_index(Wire wire) {
  Block block;
  block.earliest = record_time(wire.read<uint64_t>());
  wire.skip<uint64_t>();  // message_end_time
  block.first = block.last = wire.read<std::int64_t>();
  wire.skip<uint64_t>();  // chunk_length
  for (const auto& entry : read_channel_map(wire)) include(block.channels, entry.first);
  if (block.channels.none()) block.channels.set();  // written without message indexes
  return block;
}

struct Statistics {
  uint64_t messages = 0;
  uint32_t chunks = 0;
  std::map<uint32_t, uint64_t> counts;
};

Statistics read_statistics(Wire wire) {
  Statistics statistics;
  statistics.messages = wire.read<uint64_t>();
  wire.skip<uint16_t>();   // schemas
  wire.skip<uint32_t>(3);  // channels, attachments, metadata
  statistics.chunks = wire.read<uint32_t>();
  wire.skip<uint64_t>(2);  // start and end
  statistics.counts = read_channel_map(wire);
  return statistics;
}

struct Schema {
  std::string type;
  std::string definition;
};

class Mcap final : public Container {
 public:
  Mcap(const std::string& path, const std::string& name, Warnings& warnings)
      : Container(name, warnings), file_(path) {
    if (read_summary()) return;
    file_.drop_zero_tail();
    scan(kMagicSize);
  }

  void read(std::int64_t first, std::int64_t last, const ChannelSet& /*wanted*/,
            const Visit& visit) override {
    for (std::int64_t position = first; position <= last;) {
      const auto [opcode, length] = prefix_of(file_.read(position, kPrefixSize));
      if (opcode == Opcode::DataEnd || opcode == Opcode::Footer) return;
      if (opcode == Opcode::Invalid) return warn_cut(position);
      const uint64_t present = std::min<uint64_t>(length, file_.size() - position - kPrefixSize);
      const bool cut = present < length;
      if (opcode >= Opcode::Schema && opcode <= Opcode::Chunk) {
        check_size(position, present);
        const Wire wire = fields(file_.read(position + kPrefixSize, present));
        if (opcode == Opcode::Chunk) {
          read_chunk(position, wire, cut, visit);
        } else if (!cut) {
          read_record(position, opcode, wire, visit);
        }
      }
      if (cut) return warn_cut(position);
      position += kPrefixSize + static_cast<std::int64_t>(length);
    }
  }

 private:
  // False if the file has none, or one that leaves anything out.
  bool read_summary() {
    const std::int64_t footer = file_.size() - kMagicSize - kFooterSize;
    const std::string_view tail = file_.read(footer, kFooterSize + kMagicSize);
    if (prefix_of(tail).opcode != Opcode::Footer || tail.substr(kFooterSize) != kMcapMagic) {
      return false;
    }
    Wire wire = fields(tail.substr(kPrefixSize));
    const auto start = wire.read<std::int64_t>();
    wire.skip<uint64_t>();  // summary_offset_start
    const auto checksum = wire.read<uint32_t>();
    if (start <= 0 || start > footer || static_cast<uint64_t>(footer - start) > kLargestChunk) {
      return false;
    }
    const std::string_view summary = file_.read(start, footer - start + kFooterSize - 4);
    if (!matches(summary, checksum)) return false;

    std::vector<Block> blocks;
    Statistics statistics;
    const std::string_view records = summary.substr(0, footer - start);
    const bool whole = for_each_record(records, [&](Opcode opcode, Wire record) {
      if (opcode == Opcode::Schema) define_schema(record);
      if (opcode == Opcode::ChunkIndex) blocks.push_back(read_chunk_index(record));
      if (opcode == Opcode::Statistics) statistics = read_statistics(record);
    });
    for_each_record(records, [&](Opcode opcode, Wire record) {
      if (opcode == Opcode::Channel) read_channel(record);
    });
    for (const auto& count : statistics.counts) statistics.messages -= count.second;
    return whole && statistics.messages == 0 && statistics.chunks == blocks.size() &&
           adopt_index(std::move(blocks), statistics.counts);
  }

  void read_chunk(std::int64_t position, Wire wire, bool cut, const Visit& visit) {
    wire.skip<uint64_t>(2);  // start and end
    const auto size = wire.read<uint64_t>();
    const auto checksum = wire.read<uint32_t>();
    const std::string_view compression = wire.text();
    const auto length = wire.read<uint64_t>();
    const std::string_view bytes = wire.rest().substr(0, length);
    if (!wire.ok()) return cut ? void() : warn_damaged(position);
    const auto records = unpack_chunk(position, compression, bytes, size, cut);
    if (!records) return;
    if (!cut && !matches(*records, checksum)) return warn_damaged(position);
    const bool whole = for_each_record(*records, [&](Opcode opcode, Wire record) {
      read_record(position, opcode, record, visit);
    });
    if (!whole && !cut) warn_damaged(position);
  }

  void read_record(std::int64_t position, Opcode opcode, Wire wire, const Visit& visit) {
    if (opcode == Opcode::Schema) define_schema(wire);
    if (opcode == Opcode::Channel) read_channel(wire);
    if (opcode != Opcode::Message) return;
    const auto channel = wire.read<uint16_t>();
    wire.skip<uint32_t>();  // sequence
    const Time recorded = record_time(wire.read<uint64_t>());
    wire.skip<uint64_t>();  // publish_time
    if (!wire.ok()) return warn_damaged(position);
    visit({position, channel, recorded, wire.rest()});
  }

  void define_schema(Wire wire) {
    const auto id = wire.read<uint16_t>();
    const std::string_view name = wire.text().substr(0, kLongestName + 1);
    const std::string_view language = wire.text();
    const std::string_view text = wire.text();
    const bool is_msg = language == "ros1msg" || language == "ros2msg";
    if (!wire.ok()) return;
    schemas_.emplace(id, Schema{std::string(name), definition_to_keep(name, is_msg ? text : "")});
  }

  void read_channel(Wire wire) {
    const auto id = wire.read<uint16_t>();
    const auto schema = schemas_.find(wire.read<uint16_t>());
    const std::string_view topic = wire.text();
    const std::string_view encoding = wire.text();
    if (!wire.ok() || schema == schemas_.end()) return;
    define_channel(id, topic, schema->second.type, encoding, schema->second.definition);
  }

  BinaryFile file_;
  std::map<uint16_t, Schema> schemas_{{0, {"no type", ""}}};
};

}  // namespace

std::unique_ptr<Container> open_mcap(const std::string& path, const std::string& name,
                                     Warnings& warnings) {
  return std::make_unique<Mcap>(path, name, warnings);
}

}  // namespace footing
