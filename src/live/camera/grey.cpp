#include "live/camera/grey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "footing/config.hpp"
#include "io/messages/naming.hpp"

namespace footing::live {
namespace {

// Where a pixel's colours lie among its bytes. Of 16-bit grey, only the high byte counts.
struct Layout {
  std::string_view encoding;
  std::size_t size, red, green, blue;
};

Layout layout_of(const ImageMessage& image) {
  const std::size_t high = image.big_endian ? 0 : 1;
  const std::array<Layout, 7> layouts{{{"mono8", 1, 0, 0, 0},
                                       {"8UC1", 1, 0, 0, 0},
                                       {"mono16", 2, high, high, high},
                                       {"rgb8", 3, 0, 1, 2},
                                       {"bgr8", 3, 2, 1, 0},
                                       {"rgba8", 4, 0, 1, 2},
                                       {"bgra8", 4, 2, 1, 0}}};
  for (const Layout& layout : layouts) {
    if (layout.encoding == image.encoding) return layout;
  }
  throw Error(fmt::format(
      "the images are encoded as '{}': publish mono8, mono16, rgb8, bgr8, rgba8 or bgra8",
      printable(image.encoding)));
}

}  // namespace

GreyImage to_grey(const ImageMessage& image) {
  const Layout layout = layout_of(image);
  const std::size_t width = image.width;
  if (width == 0 || image.height == 0 || width * layout.size > image.step) {
    throw Error(fmt::format("an image of {} by {} {} pixels has rows of {} bytes: mend its driver",
                            width, image.height, layout.encoding, image.step));
  }
  GreyImage grey{static_cast<int>(width), static_cast<int>(image.height),
                 std::vector<std::uint8_t>(width * image.height)};
  for (std::size_t row = 0; row < image.height; ++row) {
    const auto* from = reinterpret_cast<const std::uint8_t*>(image.data.data()) + row * image.step;
    std::uint8_t* to = &grey.pixels[row * width];
    if (layout.size == 1) {
      std::copy_n(from, width, to);
      continue;
    }
    for (std::size_t x = 0; x < width; ++x, from += layout.size) {
      // The luma of ITU-R BT.601, in 256ths.
      to[x] = (77 * from[layout.red] + 150 * from[layout.green] + 29 * from[layout.blue]) / 256;
    }
  }
  return grey;
}

}  // namespace footing::live
