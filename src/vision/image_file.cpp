#include "vision/image_file.hpp"

#include <fmt/format.h>
#include <png.h>

#include <array>
#include <cerrno>
#include <csetjmp>
#include <cstdio>
#include <cstring>
#include <memory>

// These need <cstdio> before them.
#include <jerror.h>
#include <jpeglib.h>

namespace footing {
namespace {

// The size is checked first, so that a damaged header cannot ask for all the memory there is.
void allocate(GreyImage& image, unsigned width, unsigned height) {
  if (width != static_cast<unsigned>(image.width) ||
      height != static_cast<unsigned>(image.height)) {
    throw Error(fmt::format(
        "it is {} x {}, but its calibration is for {} x {}. Use the calibration of this resolution",
        width, height, image.width, image.height));
  }
  image.pixels.resize(static_cast<std::size_t>(width) * height);
}

[[noreturn]] void damaged(const char* reason) {
  throw Error(
      fmt::format("the image is damaged ({}). Replace it, or take it out of data.csv", reason));
}

void read_png(std::FILE* file, GreyImage& image) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, void (*)(png_image*)> release(&png, png_image_free);
  if (png_image_begin_read_from_stdio(&png, file) == 0) damaged(png.message);
  allocate(image, png.width, png.height);
  png.format = PNG_FORMAT_GRAY;
  if (png_image_finish_read(&png, nullptr, image.pixels.data(), 0, nullptr) == 0) {
    damaged(png.message);
  }
}

// libjpeg reports trouble by a call that must not return.
struct JpegTrouble : jpeg_error_mgr {
  std::jmp_buf escape;
  std::array<char, JMSG_LENGTH_MAX> message;

  static void fail(j_common_ptr jpeg) {
    auto* trouble = static_cast<JpegTrouble*>(jpeg->err);
    trouble->format_message(jpeg, trouble->message.data());
    std::longjmp(trouble->escape, 1);
  }

  // A file that is cut short is only a warning to libjpeg, which would fill the rest with grey.
  static void warn(j_common_ptr jpeg, int level) {
    if (level < 0 && jpeg->err->msg_code != JWRN_EXTRANEOUS_DATA) fail(jpeg);
  }
};

void read_jpeg(std::FILE* file, GreyImage& image) {
  JpegTrouble trouble{};
  jpeg_decompress_struct jpeg{};
  jpeg.err = jpeg_std_error(&trouble);
  trouble.error_exit = JpegTrouble::fail;
  trouble.emit_message = JpegTrouble::warn;
  const std::unique_ptr<jpeg_decompress_struct, void (*)(j_decompress_ptr)> release(
      &jpeg, jpeg_destroy_decompress);
  if (setjmp(trouble.escape) != 0) damaged(trouble.message.data());
  jpeg_create_decompress(&jpeg);
  jpeg_stdio_src(&jpeg, file);
  jpeg_read_header(&jpeg, TRUE);
  allocate(image, jpeg.image_width, jpeg.image_height);
  jpeg.out_color_space = JCS_GRAYSCALE;
  jpeg_start_decompress(&jpeg);
  while (jpeg.output_scanline < jpeg.output_height) {
    JSAMPROW row = &image.pixels[static_cast<std::size_t>(jpeg.output_scanline) * image.width];
    jpeg_read_scanlines(&jpeg, &row, 1);
  }
}

struct Closer {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

}  // namespace

GreyImage read_image(const std::string& file, const Camera& camera) {
  const std::unique_ptr<std::FILE, Closer> stream(std::fopen(file.c_str(), "rb"));
  if (!stream) throw Error(fmt::format("{}: {}", file, std::strerror(errno)));
  const int first = std::ungetc(std::fgetc(stream.get()), stream.get());
  GreyImage image{camera.width, camera.height, {}};
  try {
    if (first == 0x89) {
      read_png(stream.get(), image);
    } else if (first == 0xFF) {
      read_jpeg(stream.get(), image);
    } else {
      throw Error("it is neither a PNG nor a JPEG image. Convert it to one");
    }
  } catch (const Error& error) {
    throw Error(file + ": " + error.what());
  }
  return image;
}

}  // namespace footing
