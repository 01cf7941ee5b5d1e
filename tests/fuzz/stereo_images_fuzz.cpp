// An image, or a camera's list of images.
#include "support/fuzz_folder.hpp"
#include "vision/image_file.hpp"
#include "vision/image_folder.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const footing::FuzzFolder folder;
  std::string image;
  for (const std::string camera : {"cam0/", "cam1/"}) {
    std::filesystem::create_directories(folder.path() + "/" + camera);
    folder.write(camera + "data.csv", footing::as_text(data, size));
    image = folder.write(camera + "a.png", footing::as_text(data, size));
  }
  try {
    if (size > 0 && data[0] >= 0x80 &&
        data[0] != 0xEF) {  // as PNG and JPEG begin, and text does not
      footing::read_image(image, {8, 8});
    } else {
      footing::list_images(folder.path());
    }
  } catch (const footing::Error&) {
    return 0;  // a refusal is the right answer to most of these inputs
  }
  return 0;
}
