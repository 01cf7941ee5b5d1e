#include "io/bag/container.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "io/bag/decompress.hpp"
#include "io/bag/limits.hpp"
#include "io/messages/clocks.hpp"
#include "io/messages/naming.hpp"

namespace footing {

void Warnings::add(const std::string& line) {
  constexpr std::size_t kMostLines = 20;
  if (lines_.size() > kMostLines || std::count(lines_.begin(), lines_.end(), line) > 0) return;
  lines_.push_back(lines_.size() < kMostLines ? line : "the bag has more faults than these");
}

std::string definition_to_keep(std::string_view type, std::string_view definition) {
  const bool needed = is_vendors(message_type(type)) && definition.size() <= kLongestDefinition;
  return needed ? std::string(definition) : "";
}

Time record_time(std::uint64_t nanoseconds) {
  return static_cast<Time>(std::min<std::uint64_t>(nanoseconds, kLatestArrival));
}

void Container::scan(std::int64_t first) {
  constexpr std::size_t kMessagesInABlock = 1000;
  std::size_t in_block = 0;
  std::size_t strays = 0;
  blocks_.clear();
  for (auto& entry : channels_) entry.second.messages = 0;
  read(first, std::numeric_limits<std::int64_t>::max(), {}, [&](const StoredMessage& message) {
    const auto channel = channels_.find(message.channel);
    if (channel == channels_.end()) {
      ++strays;
      return;
    }
    ++channel->second.messages;
    if (blocks_.empty() ||
        (in_block >= kMessagesInABlock && message.position != blocks_.back().last)) {
      blocks_.push_back({message.position, message.position, message.recorded, {}});
      in_block = 0;
    }
    Block& block = blocks_.back();
    block.last = message.position;
    block.earliest = std::min(block.earliest, message.recorded);
    include(block.channels, message.channel);
    ++in_block;
  });
  if (strays > 0) warn(fmt::format("{} messages belong to no known topic", strays));
}

bool Container::adopt_index(std::vector<Block> blocks,
                            const std::map<std::uint32_t, std::uint64_t>& counts) {
  std::sort(blocks.begin(), blocks.end(),
            [](const Block& a, const Block& b) { return a.first < b.first; });
  const auto same_place = [](const Block& a, const Block& b) { return a.first == b.first; };
  const auto unknown = [&](const auto& count) { return channels_.count(count.first) == 0; };
  if (blocks.empty() || counts.empty() || blocks[0].first < 0 ||
      std::adjacent_find(blocks.begin(), blocks.end(), same_place) != blocks.end() ||
      std::any_of(counts.begin(), counts.end(), unknown)) {
    return false;
  }
  blocks_ = std::move(blocks);
  for (const auto& [id, count] : counts) channels_[id].messages = count;
  return true;
}

void Container::define_channel(std::uint32_t id, std::string_view topic, std::string_view type,
                               std::string_view encoding, std::string_view definition) {
  if (channels_.count(id) > 0) return;
  if (channels_.size() == kMostChannels) {
    refuse(fmt::format("it has more topics than the limit of {}", kMostChannels));
  }
  if (std::max(topic.size(), type.size()) > kLongestName) {
    refuse(fmt::format("the name or type of topic {} is longer than the limit of {} bytes",
                       printable(topic), kLongestName));
  }
  Channel& channel = channels_[id];
  channel.topic = {std::string(topic), std::string(type), definition_to_keep(type, definition)};
  channel.encoding = encoding == "ros1" ? Encoding::Ros1 : Encoding::Cdr;
  // This makes it a type that no stream takes, and tells the user why.
  if (encoding != "ros1" && encoding != "cdr") channel.topic.type += " as " + printable(encoding);
}

std::optional<std::string_view> Container::unpack_chunk(std::int64_t position,
                                                        std::string_view compression,
                                                        std::string_view bytes,
                                                        std::uint64_t stated_size, bool cut) {
  check_size(position, stated_size);
  if (compression.empty() || compression == "none") return bytes;
  if (compression != "zstd" && compression != "lz4" && compression != "bz2") {
    refuse(fmt::format("the chunk at byte {} is compressed with '{}', not with zstd, lz4 or bz2",
                       position, printable(compression)));
  }
  Compression kind = Compression::Zstd;
  if (compression == "lz4") kind = Compression::Lz4;
  if (compression == "bz2") kind = Compression::Bz2;
  const std::size_t limit = cut && stated_size == 0 ? kLargestChunk : stated_size;
  const Unpacked result = Decompressor::make(kind)->unpack(bytes, limit, unpacked_);
  if (result == Unpacked::Whole || (cut && result == Unpacked::Part)) return unpacked_;
  warn_damaged(position);
  return std::nullopt;
}

void Container::check_size(std::int64_t position, std::uint64_t size) const {
  if (size <= kLargestChunk) return;
  refuse(fmt::format(
      "the record at byte {} holds {} MiB, and the limit is {} MiB; if the file is not damaged, "
      "write it again with smaller chunks",
      position, size / kMebibyte, kLargestChunk / kMebibyte));
}

void Container::warn_cut(std::int64_t position) {
  warn(fmt::format("cut short at or after byte {}, as by a power loss; read up to the cut",
                   position));
}

void Container::warn_damaged(std::int64_t position) {
  warn(fmt::format("the record at byte {} is damaged, and messages in it are lost", position));
}

void Container::refuse(const std::string& problem) const { throw Error(name_ + ": " + problem); }

}  // namespace footing
