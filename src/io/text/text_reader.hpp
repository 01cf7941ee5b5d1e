// The one place where a file's bytes become text: UTF-8 with plain line ends, whatever was saved.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

namespace footing {

inline constexpr std::size_t kMaxLineBytes = 1U << 20U;

// Reads a file line by line, in constant memory. Takes UTF-8, UTF-16 and UTF-32, with or without a
// byte-order mark, and LF, CRLF or CR. Other 8-bit encodings pass through unchanged. Throws Error.
class TextReader {
 public:
  explicit TextReader(std::string file, std::size_t longest_line = kMaxLineBytes);

  // False at the end. The line is valid until the next call.
  bool next(std::string_view& line);

  const std::string& file() const { return file_; }
  long line_number() const { return line_number_; }
  // False if the latest line stopped at the end of the file, with no line end.
  bool line_ended() const { return line_ended_; }
  // From 0 to 1.
  double progress() const;

 private:
  bool refill();
  std::string read_bytes();
  void detect_encoding(std::string& bytes);
  void decode(const std::string& bytes);
  void append(std::string_view utf8);

  struct Close {
    void operator()(std::FILE* stream) const { std::fclose(stream); }
  };

  std::string file_;
  std::size_t longest_line_;
  std::unique_ptr<std::FILE, Close> stream_;
  std::uintmax_t file_size_ = 0;
  std::uintmax_t bytes_read_ = 0;

  std::size_t unit_size_ = 1;  // bytes in a code unit
  bool big_endian_ = false;
  std::uint32_t high_surrogate_ = 0;
  bool after_carriage_return_ = false;
  std::size_t zeros_ = 0;  // a power loss leaves these at the end of a file

  std::string text_;
  std::size_t position_ = 0;  // where the next line starts in text_
  long line_number_ = 0;
  bool line_ended_ = true;
};

// A whole file, decoded likewise. Throws Error if it holds more than `most_bytes`.
std::string read_text(const std::string& file, std::size_t most_bytes);

}  // namespace footing
