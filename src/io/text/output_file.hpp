#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace footing {

// A file that takes its target's place only at commit(), so a failure leaves the target as it was.
// "-" is standard output; it, pipes and devices such as /dev/null are written directly.
// Everything but the destructor throws Error.
class OutputFile {
 public:
  enum class Mode : std::uint8_t {
    Replace,
    Grow,  // a new file, written directly, so that a crash leaves what came before it
  };

  explicit OutputFile(std::string file, Mode mode = Mode::Replace);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view text);
  void flush();
  void commit();

 private:
  void open_draft();
  [[noreturn]] void fail() const;

  std::string file_;    // as the user gave it
  std::string target_;  // with links resolved; empty when writing directly
  std::string draft_;
  bool draft_is_named_ = false;
  int descriptor_ = -1;
  std::string buffer_;
};

void write_file(const std::string& file, std::string_view text);

}  // namespace footing
