#include "io/messages/wire.hpp"

namespace footing {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Wire assumes a little-endian machine");

// The second byte of a CDR message, less its lowest bit, which is set for little-endian.
constexpr unsigned kPlainCdr1 = 0x00;
constexpr unsigned kPlainCdr2 = 0x06;
constexpr std::size_t kCdrHeaderSize = 4;

}  // namespace

Wire::Wire(Encoding encoding, std::string_view bytes) : encoding_(encoding), bytes_(bytes) {
  if (encoding == Encoding::Ros1) return;
  if (bytes.size() < kCdrHeaderSize || bytes[0] != 0) {
    ok_ = false;
    return;
  }
  const unsigned format = static_cast<unsigned char>(bytes[1]);
  const unsigned version = format & ~1U;
  ok_ = version == kPlainCdr1 || version == kPlainCdr2;
  swapped_ = (format & 1U) == 0;
  widest_alignment_ = version == kPlainCdr1 ? 8 : 4;
  bytes_.remove_prefix(kCdrHeaderSize);
}

std::string_view Wire::take(std::size_t count, std::size_t size) {
  if (!ok_ || count == 0) return {};
  const std::size_t alignment = std::min(size, widest_alignment_);
  const std::size_t start = (position_ + alignment - 1) & ~(alignment - 1);
  ok_ = start + count * size <= bytes_.size();
  if (!ok_) return {};
  position_ = start + count * size;
  return bytes_.substr(start, count * size);
}

std::size_t Wire::length(std::size_t least_size) {
  const std::size_t count = read<std::uint32_t>();
  if (count > (bytes_.size() - position_) / least_size) ok_ = false;
  return ok_ ? count : 0;
}

std::string_view Wire::text() {
  std::string_view text = byte_sequence();
  if (!text.empty() && text.back() == '\0') text.remove_suffix(1);
  return text;
}

Time Wire::header() {
  const Time t = stamp();
  text();  // frame_id
  return t;
}

Time Wire::stamp() {
  Time seconds = 0;
  if (encoding_ == Encoding::Ros1) {
    skip<std::uint32_t>();  // seq
    seconds = read<std::uint32_t>();
  } else {
    seconds = read<std::int32_t>();
  }
  const Time nanoseconds = read<std::uint32_t>();
  return seconds * 1'000'000'000 + nanoseconds;
}

}  // namespace footing
