#include "io/bag/decompress.hpp"

#include <bzlib.h>
#include <lz4frame.h>
#include <zstd.h>

#include <algorithm>
#include <new>

namespace footing {

class Decompressor::Zstd final : public Decompressor {
 public:
  Zstd() {
    if (!context_) throw std::bad_alloc();
  }

 private:
  Step step(std::string_view input, char* output, std::size_t room) override {
    ZSTD_inBuffer in{input.data(), input.size(), 0};
    ZSTD_outBuffer out{output, room, 0};
    const std::size_t result = ZSTD_decompressStream(context_.get(), &out, &in);
    if (ZSTD_isError(result) != 0) return {0, 0, Unpacked::Damaged};
    return {in.pos, out.pos, result == 0 ? Unpacked::Whole : Unpacked::Part};
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class Decompressor::Lz4 final : public Decompressor {
 public:
  Lz4() {
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context_, LZ4F_VERSION)) != 0) {
      throw std::bad_alloc();
    }
  }
  ~Lz4() override { LZ4F_freeDecompressionContext(context_); }

 private:
  Step step(std::string_view input, char* output, std::size_t room) override {
    std::size_t taken = input.size();
    const std::size_t result =
        LZ4F_decompress(context_, output, &room, input.data(), &taken, nullptr);
    if (LZ4F_isError(result) != 0) return {0, 0, Unpacked::Damaged};
    return {taken, room, result == 0 ? Unpacked::Whole : Unpacked::Part};
  }

  LZ4F_dctx* context_ = nullptr;
};

class Decompressor::Bz2 final : public Decompressor {
 public:
  Bz2() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bz2() override { BZ2_bzDecompressEnd(&stream_); }

 private:
  Step step(std::string_view input, char* output, std::size_t room) override {
    stream_.next_in = const_cast<char*>(input.data());  // bzlib does not write to it
    stream_.avail_in = static_cast<unsigned>(input.size());
    stream_.next_out = output;
    stream_.avail_out = static_cast<unsigned>(room);
    const int result = BZ2_bzDecompress(&stream_);
    if (result != BZ_OK && result != BZ_STREAM_END) return {0, 0, Unpacked::Damaged};
    return {input.size() - stream_.avail_in, room - stream_.avail_out,
            result == BZ_STREAM_END ? Unpacked::Whole : Unpacked::Part};
  }

  bz_stream stream_{};
};

std::unique_ptr<Decompressor> Decompressor::make(Compression compression) {
  if (compression == Compression::Zstd) return std::make_unique<Zstd>();
  if (compression == Compression::Lz4) return std::make_unique<Lz4>();
  return std::make_unique<Bz2>();
}

Unpacked Decompressor::unpack(std::string_view& input, std::size_t limit, std::string& output) {
  constexpr std::size_t kLeastRoom = 1 << 12;
  constexpr std::size_t kMostRoom = 1 << 20;
  output.clear();
  while (output.size() <= limit) {
    const std::size_t size = output.size();
    const std::size_t room = std::min(std::clamp(size, kLeastRoom, kMostRoom), limit + 1 - size);
    output.resize(size + room);
    const Step done = step(input, output.data() + size, room);
    output.resize(size + done.given);
    input.remove_prefix(done.taken);
    if (done.state == Unpacked::Damaged) return Unpacked::Damaged;
    // More input after the end of a frame is another frame.
    if (done.state == Unpacked::Whole && input.empty()) return Unpacked::Whole;
    if (done.taken == 0 && done.given == 0) return Unpacked::Part;
  }
  return Unpacked::TooLarge;
}

}  // namespace footing
