// Small helpers for text that people wrote.
#pragma once

#include <string>
#include <string_view>

namespace footing {

// Without the spaces, tabs and no-break spaces at either end.
std::string_view trimmed(std::string_view text);

std::string lower_case(std::string_view text);

// In any letter case; `extension` is in lower case, with its dot.
bool has_extension(std::string_view file, std::string_view extension);

// A piece of a file, fit for a message: in quotes, short, and without control characters.
std::string excerpt(std::string_view text);

// As one CSV field, which no spreadsheet takes for a formula.
std::string csv_field(std::string_view text);

// "1 row", "2 rows".
std::string counted(long long count, std::string_view noun);

}  // namespace footing
