#include "io/bag/bag_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/math/time.hpp"
#include "io/bag/bag_files.hpp"
#include "io/bag/limits.hpp"
#include "io/messages/naming.hpp"

namespace footing {
namespace {

constexpr std::size_t kBytesAnEntry =
    128;  // what the backlog spends on a message, beside its bytes

bool same(const Topic& a, const Topic& b) { return a.name == b.name && a.type == b.type; }

}  // namespace

BagReader::BagReader(const std::string& path) : path_(path), files_(bag_files(path, warnings_)) {
  std::map<std::pair<std::string, std::string>, BagTopic> held;
  for (std::size_t number = 0; number < files_.size(); ++number) {
    std::unique_ptr<Container> file;
    try {
      file = open_container(files_[number], warnings_);
    } catch (const Error& error) {
      // The power may have failed just as the recorder began a new part.
      if (number == 0 || number + 1 < files_.size()) throw;
      warnings_.add(std::string(error.what()) + "; this last part is left out");
      break;
    }
    for (const auto& [id, channel] : file->channels()) {
      if (channel.messages == 0) continue;
      BagTopic& topic = held[{channel.topic.name, channel.topic.type}];
      topic = {channel.topic, topic.messages + channel.messages};
    }
    const std::vector<Block>& blocks = file->blocks();
    const auto earliest = std::min_element(
        blocks.begin(), blocks.end(), [](auto& a, auto& b) { return a.earliest < b.earliest; });
    if (earliest != blocks.end()) jobs_[{earliest->earliest, {number, -1, 0}}] = {};
    if (number == 0) first_file_ = std::move(file);
  }
  for (const auto& entry : held) topics_.push_back(entry.second);
}

void BagReader::start(const std::vector<Topic>& wanted) {
  wanted_ = wanted;
  histories_.resize(wanted.size());
  for (const BagTopic& held : topics_) {
    const auto is_it = [&](const Topic& topic) { return same(topic, held.topic); };
    if (std::any_of(wanted.begin(), wanted.end(), is_it)) promised_ += held.messages;
  }
}

bool BagReader::next(BagMessage& message) {
  while (!jobs_.empty() && (backlog_.empty() || jobs_.begin()->first < backlog_.begin()->first)) {
    const auto due = jobs_.extract(jobs_.begin());
    const std::size_t number = std::get<0>(due.key().second);
    if (due.mapped().file) {
      read_block(number, due.mapped());
    } else {
      open_file(number);
    }
  }
  if (backlog_.empty()) {
    if (given_ < promised_) {
      warnings_.add(fmt::format("{}: {} of the {} messages on the topics in use could not be read",
                                path_, promised_ - given_, promised_));
    }
    return false;
  }
  auto first = backlog_.extract(backlog_.begin());
  message = std::move(first.mapped());
  backlog_bytes_ -= message.bytes.size() + kBytesAnEntry;
  ++given_;
  watch_order(first.key().second, message);
  return true;
}

double BagReader::progress() const {
  return given_ >= promised_ ? 1 : static_cast<double>(given_) / static_cast<double>(promised_);
}

void BagReader::open_file(std::size_t number) {
  const auto file = std::make_shared<OpenFile>();
  file->container =
      number == 0 ? std::move(first_file_) : open_container(files_[number], warnings_);
  for (const auto& [id, channel] : file->container->channels()) {
    for (std::size_t topic = 0; topic < wanted_.size(); ++topic) {
      if (!same(channel.topic, wanted_[topic])) continue;
      include(file->wanted, id);
      file->topic_of_channel[id] = topic;
    }
  }
  for (const Block& block : file->container->blocks()) {
    if ((block.channels & file->wanted).none()) continue;
    jobs_[{block.earliest, {number, block.first, 0}}] = {file, &block};
  }
}

void BagReader::read_block(std::size_t number, const Job& job) {
  OpenFile& file = *job.file;
  std::size_t count = 0;
  const auto keep = [&](const StoredMessage& stored) {
    const auto topic = file.topic_of_channel.find(stored.channel);
    if (topic == file.topic_of_channel.end()) return;
    const Encoding encoding = file.container->channels().at(stored.channel).encoding;
    const std::string_view bytes = unpacked(stored, encoding);
    if (bytes.size() > kLargestMessage) {
      throw Error(fmt::format("{}: a message on {} is larger than the limit of {} MiB",
                              files_[number], printable(wanted_[topic->second].name),
                              kLargestMessage / kMebibyte));
    }
    backlog_bytes_ += bytes.size() + kBytesAnEntry;
    if (backlog_bytes_ > kLargestBacklog) {
      throw Error(fmt::format(
          "{}: sorting its messages takes more than the limit of {} MiB; write it again in order "
          "of time",
          files_[number], kLargestBacklog / kMebibyte));
    }
    backlog_.emplace_hint(backlog_.end(), Key{stored.recorded, {number, job.block->first, count++}},
                          BagMessage{topic->second, encoding, stored.recorded, std::string(bytes)});
  };
  file.container->read(job.block->first, job.block->last, file.wanted, keep);
}

// rosbag2 can compress each message. That needs no metadata to tell, as CDR begins with a zero.
std::string_view BagReader::unpacked(const StoredMessage& message, Encoding encoding) {
  std::string_view bytes = message.bytes;
  if (encoding != Encoding::Cdr || bytes.substr(0, kZstdMagic.size()) != kZstdMagic) return bytes;
  if (!zstd_) zstd_ = Decompressor::make(Compression::Zstd);
  const Unpacked result = zstd_->unpack(bytes, kLargestMessage, unpacked_);
  if (result != Unpacked::Whole) zstd_.reset();
  if (result == Unpacked::Part || result == Unpacked::Damaged) return {};  // Converter counts it
  return unpacked_;
}

// Chunks out of order cause a step back through the file now and then. Steps in quick succession
// mean that two stretches of a topic have the same record times, and are being shuffled together.
void BagReader::watch_order(const Place& place, const BagMessage& message) {
  constexpr std::size_t kClose = 4;
  constexpr std::size_t kTelling = 10;
  History& history = histories_[message.topic];
  ++history.since_step_back;
  if (place < history.place) {
    if (history.since_step_back <= kClose && ++history.close_steps_back == kTelling) {
      warnings_.add(fmt::format(
          "{}: two stretches of {} overlap in record time near {:.3f} s, and are read as one; the "
          "bag holds them twice, or the recorder's clock was set back",
          path_, printable(wanted_[message.topic].name), to_seconds(message.recorded)));
    }
    history.since_step_back = 0;
  }
  history.place = place;
}

}  // namespace footing
