// From the path that a user gives to the files of a bag, and from each file to its reader.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/bag/container.hpp"

namespace footing {

// The file itself, or the parts of a split bag in a folder. Throws Error if there are none.
std::vector<std::string> bag_files(const std::string& path, Warnings& warnings);

// Tells the format by the content. Throws Error.
std::unique_ptr<Container> open_container(const std::string& file, Warnings& warnings);

}  // namespace footing
