// The frame of the page: escaping and style.
#pragma once

#include <string>
#include <string_view>

namespace footing {

// Safe as an element's text and inside a quoted attribute.
std::string escape_html(std::string_view text);

// A whole document around `body`, which is HTML. `title` is plain text.
std::string html_page(std::string_view title, std::string_view body);

}  // namespace footing
