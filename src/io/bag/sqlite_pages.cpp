// The layout is that of https://www.sqlite.org/fileformat.html.
#include "io/bag/sqlite_pages.hpp"

#include <algorithm>
#include <array>

#include "io/bag/limits.hpp"

namespace footing {
namespace {

using std::uint64_t;

constexpr char kTableLeaf = 0x0D;
constexpr std::size_t kLeafHeaderSize = 8;
constexpr std::size_t kLinkSize = 4;  // the number of the next overflow page

// These take their bytes off the front, and read what is missing as zeros.
uint64_t take_big_endian(std::string_view& bytes, std::size_t size) {
  uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i) {
    value = value << 8U | (i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0U);
  }
  bytes.remove_prefix(std::min(size, bytes.size()));
  return value;
}

uint64_t take_varint(std::string_view& bytes) {
  uint64_t value = 0;
  for (int i = 0; i < 8; ++i) {
    const uint64_t byte = take_big_endian(bytes, 1);
    value = value << 7U | (byte & 0x7FU);
    if (byte < 0x80) return value;
  }
  return value << 8U | take_big_endian(bytes, 1);
}

uint64_t big_endian_at(std::string_view bytes, std::size_t offset, std::size_t size) {
  bytes.remove_prefix(std::min(offset, bytes.size()));
  return take_big_endian(bytes, size);
}

bool is_integer(uint64_t type) { return (type >= 1 && type <= 6) || type == 8 || type == 9; }

uint64_t take_integer(std::string_view& bytes, uint64_t type) {
  constexpr std::array<std::size_t, 7> kSizes{0, 1, 2, 3, 4, 6, 8};
  return type >= 8 ? type - 8 : take_big_endian(bytes, kSizes[type]);
}

// How much of a row lies in its leaf; the rest is in a chain of overflow pages.
std::size_t local_size(uint64_t row, std::size_t usable) {
  const std::size_t most = usable - 35;
  if (row <= most) return row;
  const std::size_t least = (usable - 12) * 32 / 255 - 23;
  const std::size_t fitting = least + (row - least) % (usable - kLinkSize);
  return fitting <= most ? fitting : least;
}

}  // namespace

SqlitePages::SqlitePages(const std::string& path) : file_(path) {
  const std::string_view header = file_.read(0, 100);
  page_size_ = big_endian_at(header, 16, 2);
  if (page_size_ == 1) page_size_ = 65536;
  if (page_size_ < 512) return;
  usable_size_ = page_size_ - big_endian_at(header, 20, 1);
  const uint64_t stated_size = big_endian_at(header, 28, 4) * page_size_;
  cut_short_ = static_cast<uint64_t>(file_.size()) < stated_size;
  // Rows fill a page from its end, so a part of a page is of no use.
  pages_ = file_.size() / static_cast<std::int64_t>(page_size_);
}

std::string_view SqlitePages::read_page(std::int64_t page) {
  if (page < 1 || page > pages_) return {};
  return file_.read((page - 1) * static_cast<std::int64_t>(page_size_), usable_size_);
}

void SqlitePages::read(std::int64_t first, std::int64_t last, const ChannelSet& wanted,
                       const Container::Visit& visit) {
  for (std::int64_t page = first; page <= std::min(last, pages_); ++page) {
    leaf_ = read_page(page);
    if (leaf_.empty() || leaf_[0] != kTableLeaf) continue;
    const std::size_t cells = std::min<std::size_t>(big_endian_at(leaf_, 3, 2), leaf_.size() / 8);
    for (std::size_t i = 0; i < cells; ++i) {
      const std::size_t offset = big_endian_at(leaf_, kLeafHeaderSize + 2 * i, 2);
      if (offset < kLeafHeaderSize || offset >= leaf_.size()) break;
      read_cell(page, std::string_view(leaf_).substr(offset), wanted, visit);
    }
  }
}

void SqlitePages::read_cell(std::int64_t page, std::string_view cell, const ChannelSet& wanted,
                            const Container::Visit& visit) {
  const uint64_t size = take_varint(cell);
  take_varint(cell);  // the row's id
  const std::size_t local = local_size(size, usable_size_);
  if (local > cell.size()) return;
  std::string_view row = cell.substr(0, local);

  // Only a message has the columns (id, integer, integer, blob).
  const uint64_t header_size = take_varint(row);
  const uint64_t id_type = take_varint(row);
  const uint64_t topic_type = take_varint(row);
  const uint64_t time_type = take_varint(row);
  const uint64_t data_type = take_varint(row);
  if (local - row.size() != header_size || id_type != 0 || !is_integer(topic_type) ||
      !is_integer(time_type) || data_type < 12 || data_type % 2 != 0) {
    return;
  }
  StoredMessage message{page, static_cast<std::uint32_t>(take_integer(row, topic_type)), 0, {}};
  message.recorded = record_time(take_integer(row, time_type));
  if (row.size() + (size - local) != (data_type - 12) / 2) return;

  if (may_include(wanted, message.channel)) {
    data_ = row;
    // One byte over the limit is enough for the message to be refused.
    const std::size_t more = std::min<uint64_t>(size - local, kLargestMessage + 1);
    if (!append_overflow(big_endian_at(cell, local, kLinkSize), more)) return;
    message.bytes = data_;
  }
  visit(message);
}

bool SqlitePages::append_overflow(std::int64_t page, std::size_t count) {
  if (count > static_cast<uint64_t>(file_.size())) return false;
  while (count > 0) {
    std::string_view bytes = read_page(page);
    if (bytes.empty()) return false;
    page = static_cast<std::int64_t>(take_big_endian(bytes, kLinkSize));
    data_ += bytes.substr(0, count);
    count -= std::min(count, bytes.size());
  }
  return true;
}

}  // namespace footing
