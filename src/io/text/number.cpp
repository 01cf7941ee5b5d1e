#include "io/text/number.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <cstring>

namespace footing {
namespace {

// "000" to "999", padded to a size that is quick to copy.
constexpr auto kThreeDigits = [] {
  std::array<std::array<char, 4>, 1000> table{};
  for (std::size_t i = 0; i < table.size(); ++i) {
    table[i] = {static_cast<char>('0' + i / 100), static_cast<char>('0' + i / 10 % 10),
                static_cast<char>('0' + i % 10)};
  }
  return table;
}();

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Removes a sign from the front, and tells whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool negative = !text.empty() && text.front() == '-';
  if (negative || (!text.empty() && text.front() == '+')) text.remove_prefix(1);
  return negative;
}

std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

// The "e-3" of a number: 0 for no text, and nothing for any other.
std::optional<int> parse_exponent(std::string_view text) {
  if (text.empty()) return 0;
  if (text.front() != 'e' && text.front() != 'E') return std::nullopt;
  text.remove_prefix(1);
  const bool negative = take_sign(text);
  const std::string_view digits = take_digits(text);
  if (digits.empty() || digits.size() > 3 || !text.empty()) return std::nullopt;
  int exponent = 0;
  for (const char digit : digits) exponent = 10 * exponent + (digit - '0');
  return negative ? -exponent : exponent;
}

bool parse_with_strtod(std::string_view text, double& value) {
  static const locale_t c_locale = newlocale(LC_ALL_MASK, "C", nullptr);
  if (text.find_first_of("xX \t\n\v\f\r") != std::string_view::npos) return false;
  const std::string terminated(text);
  char* end = nullptr;
  value = strtod_l(terminated.c_str(), &end, c_locale);
  return !text.empty() && end == terminated.c_str() + terminated.size();
}

}  // namespace

std::optional<TimeUnit> time_unit_named(std::string_view name) {
  const auto is_any = [&](std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  if (is_any({"s", "sec", "secs", "seconds"})) return TimeUnit::Seconds;
  if (is_any({"ms", "msec", "millis", "milliseconds"})) return TimeUnit::Milliseconds;
  // The micro sign, the Greek letter, and the micro sign in Windows' code page.
  if (is_any({"us", "\xC2\xB5s", "\xCE\xBCs", "\xB5s", "usec", "micros", "microseconds"})) {
    return TimeUnit::Microseconds;
  }
  if (is_any({"ns", "nsec", "nanos", "nanoseconds"})) return TimeUnit::Nanoseconds;
  return std::nullopt;
}

const char* to_string(TimeUnit unit) {
  constexpr std::array<const char*, 4> kNames{"ns", "us", "ms", "s"};
  return kNames.at(static_cast<std::size_t>(unit) / 3);
}

bool parse_double(std::string_view text, double& value) {
#ifdef __cpp_lib_to_chars  // GCC 11 and later
  const char* end = text.data() + text.size();
  const std::from_chars_result read = std::from_chars(text.data(), end, value);
  if (read.ec == std::errc() && read.ptr == end) return true;
#endif
  return parse_with_strtod(text, value);  // also takes a plus sign, and what overflows
}

std::optional<std::int64_t> parse_time(std::string_view text, TimeUnit unit) {
  const bool negative = take_sign(text);
  const std::string_view whole = take_digits(text);
  std::string_view fraction;
  if (!text.empty() && text.front() == '.') {
    text.remove_prefix(1);
    fraction = take_digits(text);
  }
  const std::optional<int> exponent = parse_exponent(text);
  if (!exponent || (whole.empty() && fraction.empty())) return std::nullopt;

  const auto digit = [&](std::size_t i) {
    if (i < whole.size()) return whole[i] - '0';
    return i - whole.size() < fraction.size() ? fraction[i - whole.size()] - '0' : 0;
  };
  const long count = static_cast<long>(whole.size()) + *exponent + static_cast<int>(unit);
  std::int64_t time = 0;
  for (long i = 0; i < count; ++i) {
    if (time > kLatestTime / 10) return std::nullopt;
    time = 10 * time + digit(i);
  }
  if (count >= 0 && digit(count) >= 5) ++time;
  if (time > kLatestTime) return std::nullopt;
  return negative ? -time : time;
}

char* print_exact(char* out, double value) {
#ifdef FMT_COMPILE  // from fmt 7
  return fmt::format_to(out, FMT_COMPILE("{}"), value);
#else
  return fmt::format_to(out, "{}", value);
#endif
}

char* print_rounded(char* out, double value) {
  if (!(std::abs(value) < 1e9)) return print_exact(out, value);
  return print_time(out, static_cast<std::int64_t>(1e9 * value + std::copysign(0.5, value)));
}

char* print_time(char* out, std::int64_t nanoseconds) {
  constexpr std::uint64_t kBillion = 1'000'000'000;
  const auto bits = static_cast<std::uint64_t>(nanoseconds);
  const std::uint64_t size = nanoseconds < 0 ? 0 - bits : bits;
  *out = '-';
  out += nanoseconds < 0 ? 1 : 0;
  if (size < 10 * kBillion) {
    *out++ = static_cast<char>('0' + size / kBillion);
  } else {
    out = std::to_chars(out, out + 20, size / kBillion).ptr;
  }
  const auto fraction = static_cast<std::uint32_t>(size % kBillion);
  if (fraction == 0) return out;
  *out = '.';
  std::memcpy(out + 1, kThreeDigits[fraction / 1'000'000].data(), 4);
  std::memcpy(out + 4, kThreeDigits[fraction / 1000 % 1000].data(), 4);
  std::memcpy(out + 7, kThreeDigits[fraction % 1000].data(), 4);
  out += 10;
  while (out[-1] == '0') --out;
  return out;
}

}  // namespace footing
