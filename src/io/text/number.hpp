// Numbers and times to and from text, quickly and in any locale.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace footing {

// Its value is the power of ten that turns it into nanoseconds.
enum class TimeUnit : std::uint8_t {
  Seconds = 9,
  Milliseconds = 6,
  Microseconds = 3,
  Nanoseconds = 0,
};

// No stamp is further from zero, so that the difference of any two fits. It is in the year 2096.
inline constexpr std::int64_t kLatestTime = 4'000'000'000'000'000'000;

// From "s", "ms", "msec", "microseconds" and the like, in lower case.
std::optional<TimeUnit> time_unit_named(std::string_view name);
// "s", "ms", "us" or "ns".
const char* to_string(TimeUnit unit);

// All of the text, with a decimal point. "nan" and "inf" are numbers too.
bool parse_double(std::string_view text, double& value);
inline std::optional<double> parse_double(std::string_view text) {
  double value = 0;
  return parse_double(text, value) ? std::optional(value) : std::nullopt;
}

// In nanoseconds, digit for digit: a double would lose the last 200 ns of a Unix time.
// Nothing if the text is not a finite number, or is beyond kLatestTime.
std::optional<std::int64_t> parse_time(std::string_view text, TimeUnit unit);

// Each of these needs this much room at `out`, and returns the end of what it wrote.
inline constexpr std::size_t kNumberRoom = 32;
// The shortest text that reads back as the same double.
char* print_exact(char* out, double value);
// Rounded to nine decimals, which is several times faster.
char* print_rounded(char* out, double value);
// In seconds, exactly.
char* print_time(char* out, std::int64_t nanoseconds);

}  // namespace footing
