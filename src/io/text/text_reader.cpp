#include "io/text/text_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

#include "footing/config.hpp"

namespace footing {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kChunkBytes = 1U << 16U;  // whole code units, in every encoding
constexpr std::size_t kMostZeros = 1U << 26U;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

struct Encoding {
  std::string_view mark;
  std::size_t unit_size;
  bool big_endian;
};

constexpr std::array<Encoding, 4> kWideEncodings{{{"\xFF\xFE\0\0"sv, 4, false},
                                                  {"\0\0\xFE\xFF"sv, 4, true},
                                                  {"\xFF\xFE"sv, 2, false},
                                                  {"\xFE\xFF"sv, 2, true}}};

void append_utf8(std::string& text, std::uint32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  if (code > 0x10FFFF) code = 0xFFFD;
  unsigned tail = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail)));
  while (tail-- > 0) text += static_cast<char>(0x80U | ((code >> (6 * tail)) & 0x3FU));
}

}  // namespace

TextReader::TextReader(std::string file, std::size_t longest_line)
    : file_(std::move(file)), longest_line_(longest_line) {
  std::error_code error;
  if (std::filesystem::is_directory(file_, error)) throw Error(file_ + ": is a folder, not a file");
  stream_.reset(std::fopen(file_.c_str(), "rb"));
  if (!stream_) throw Error(fmt::format("{}: cannot be read: {}", file_, std::strerror(errno)));
  file_size_ = std::filesystem::file_size(file_, error);
  if (error) file_size_ = 0;  // a pipe
}

bool TextReader::next(std::string_view& line) {
  std::size_t end = text_.find('\n', position_);
  while (end == std::string::npos && text_.size() - position_ <= longest_line_) {
    const std::size_t searched = text_.size() - position_;
    if (!refill()) break;
    end = text_.find('\n', searched);
  }
  if (position_ == text_.size()) return false;
  ++line_number_;
  line_ended_ = end != std::string::npos;
  line = std::string_view(text_).substr(position_, end - position_);
  position_ += line.size() + (line_ended_ ? 1 : 0);
  if (line.size() > longest_line_) {
    throw Error(fmt::format("{}:{}: the line is longer than the limit of {} bytes", file_,
                            line_number_, longest_line_));
  }
  // On any line, because joining two files puts the second one's mark in the middle.
  while (line.substr(0, kUtf8Mark.size()) == kUtf8Mark) line.remove_prefix(kUtf8Mark.size());
  return true;
}

double TextReader::progress() const {
  if (file_size_ == 0) return 0;
  const auto waiting = static_cast<double>((text_.size() - position_) * unit_size_);
  const double done = static_cast<double>(bytes_read_) - waiting;
  return std::clamp(done / static_cast<double>(file_size_), 0.0, 1.0);
}

bool TextReader::refill() {
  text_.erase(0, std::exchange(position_, 0));
  const bool first = bytes_read_ == 0;
  std::string bytes = read_bytes();
  if (bytes.empty()) return false;
  if (first) detect_encoding(bytes);
  decode(bytes);
  return true;
}

std::string TextReader::read_bytes() {
  std::string bytes(kChunkBytes, '\0');
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), stream_.get()));
  if (std::ferror(stream_.get()) != 0) {
    throw Error(fmt::format("{}: cannot be read: {}", file_, std::strerror(errno)));
  }
  bytes_read_ += bytes.size();
  return bytes;
}

void TextReader::detect_encoding(std::string& bytes) {
  for (const Encoding& encoding : kWideEncodings) {
    if (std::string_view(bytes).substr(0, encoding.mark.size()) != encoding.mark) continue;
    unit_size_ = encoding.unit_size;
    big_endian_ = encoding.big_endian;
    return;
  }
  // Without a mark, UTF-16 shows itself by the zero half of each ASCII character.
  const auto is_zero = [&](std::size_t i) { return bytes[i] == '\0'; };
  if (bytes.size() >= 4 && is_zero(0) != is_zero(1) && is_zero(0) == is_zero(2) &&
      is_zero(1) == is_zero(3)) {
    unit_size_ = 2;
    big_endian_ = is_zero(0);
  }
}

void TextReader::decode(const std::string& bytes) {
  if (unit_size_ == 1) return append(bytes);
  std::string utf8;
  for (std::size_t at = 0; at + unit_size_ <= bytes.size(); at += unit_size_) {
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < unit_size_; ++i) {
      const char byte = bytes[at + (big_endian_ ? i : unit_size_ - 1 - i)];
      unit = (unit << 8U) | static_cast<unsigned char>(byte);
    }
    const std::uint32_t high = std::exchange(high_surrogate_, 0);
    if (unit >= 0xD800 && unit < 0xDC00) {
      high_surrogate_ = unit;
    } else if (unit >= 0xDC00 && unit < 0xE000) {
      append_utf8(utf8, high == 0 ? 0xFFFD : 0x10000 + ((high - 0xD800) << 10U) + unit - 0xDC00);
    } else {
      append_utf8(utf8, unit);
    }
  }
  append(utf8);
}

void TextReader::append(std::string_view utf8) {
  const std::size_t size = utf8.find_last_not_of('\0') + 1;
  const std::string_view text = utf8.substr(0, size);
  if (text.find('\0') != std::string_view::npos || (zeros_ > 0 && size > 0) ||
      zeros_ > kMostZeros) {
    throw Error(file_ + ": is not text; if it is compressed or a spreadsheet, save it as text");
  }
  zeros_ += utf8.size() - size;
  if (!after_carriage_return_ && text.find('\r') == std::string_view::npos) {
    text_ += text;
    return;
  }
  for (const char c : text) {
    if (c != '\n' || !after_carriage_return_) text_ += c == '\r' ? '\n' : c;
    after_carriage_return_ = c == '\r';
  }
}

std::string read_text(const std::string& file, std::size_t most_bytes) {
  TextReader reader(file, most_bytes);
  std::string text;
  for (std::string_view line; reader.next(line);) {
    text.append(line).push_back('\n');
    if (text.size() > most_bytes) {
      throw Error(fmt::format("{}: is larger than the limit of {} bytes", file, most_bytes));
    }
  }
  return text;
}

}  // namespace footing
