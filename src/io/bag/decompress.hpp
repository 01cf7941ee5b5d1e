// zstd, lz4 and bz2 behind one interface that believes no size stated in the data.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace footing {

enum class Compression : std::uint8_t { Zstd, Lz4, Bz2 };

inline constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";

enum class Unpacked : std::uint8_t {
  Whole,
  Part,      // the input ran out; the output so far is good
  Damaged,   // none of the output is to be trusted
  TooLarge,  // the output passed the limit
};

class Decompressor {
 public:
  static std::unique_ptr<Decompressor> make(Compression compression);

  Decompressor() = default;
  virtual ~Decompressor() = default;
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;

  // Goes on with a stream: takes what it can off `input` and puts it in `output`, until that holds
  // more than `limit` bytes.
  Unpacked unpack(std::string_view& input, std::size_t limit, std::string& output);

 private:
  struct Step {
    std::size_t taken = 0;
    std::size_t given = 0;
    Unpacked state = Unpacked::Part;
  };
  class Zstd;
  class Lz4;
  class Bz2;

  virtual Step step(std::string_view input, char* output, std::size_t room) = 0;
};

}  // namespace footing
