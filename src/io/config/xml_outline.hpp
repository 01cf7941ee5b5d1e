#pragma once

#include <string>

namespace footing {

inline constexpr std::size_t kMaxXmlDepth = 100;

// The elements and attributes of an XML text, without comments, declarations and the text between
// tags. urdfdom's parser recurses without limit and names no line, so it is given only this.
// Throws Error, with file and line, where tags do not match or nest too deeply.
std::string xml_outline(const std::string& file, const std::string& text);

}  // namespace footing
