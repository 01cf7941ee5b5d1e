#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstring>
#include <random>

#include "io/text/output_file.hpp"
#include "io/text/strings.hpp"
#include "io/text/table_reader.hpp"
#include "support/data.hpp"

namespace footing {
namespace {

using namespace std::string_literals;

template <class Value>
std::string printed(char* (*print)(char*, Value), Value value) {
  std::array<char, kNumberRoom> room{};
  return {room.data(), print(room.data(), value)};
}

// Every row as "time:a,b", then each warning; or the error.
std::string read_table(const std::string& bytes, const TableOptions& options = {}) {
  const TempDir dir;
  std::string result;
  try {
    TableReader table(dir.write("f.csv", bytes), options);
    const int a = table.require({"a"});
    const int b = table.require({"b"});
    while (table.next()) {
      result += printed(print_time, table.time());
      result += ':' + printed(print_rounded, table.number(a));
      result += ',' + printed(print_rounded, table.number(b)) + ' ';
    }
    for (const std::string& warning : table.warnings()) result += warning.substr(dir.path().size());
  } catch (const std::runtime_error& error) {
    return "error " + std::string(error.what()).substr(dir.path().size());
  }
  return result;
}

std::string widened(const std::u32string& units, int size, bool big_endian) {
  std::string bytes;
  for (const char32_t unit : units) {
    for (int i = 0; i < size; ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? size - 1 - i : i)));
    }
  }
  return bytes;
}

TEST(Text, EveryEncodingGivesTheSameUtf8) {
  const TempDir dir;
  const std::string expected = "t [\xC2\xB5s]\n\xE2\x82\xAC\xF0\x9F\x90\x95\n";
  const std::u32string utf16 = U"t [\xB5s]\r\n\x20AC\xD83D\xDC15\r\n";
  for (const bool big_endian : {false, true}) {
    for (const std::string& bytes :
         {widened(U"\xFEFF" + utf16, 2, big_endian), widened(utf16, 2, big_endian),
          widened(U"\xFEFFt [\xB5s]\r\x20AC\x1F415", 4, big_endian), "\xEF\xBB\xBF" + expected}) {
      EXPECT_EQ(read_text(dir.write("f", bytes), 100), expected);
    }
  }
}

TEST(Text, LineEndsAndCharactersMayStraddleTwoReads) {
  const TempDir dir;
  for (std::size_t size = 32760; size < 32772; ++size) {
    const std::u32string units = std::u32string(size, 'x') + U"\xD83D\xDC15\r\ny";
    EXPECT_EQ(read_text(dir.write("f", widened(units, 2, false)), 100'000),
              std::string(size, 'x') + "\xF0\x9F\x90\x95\ny\n");
  }
}

TEST(Text, RefusesWhatIsNotTextOrTooLarge) {
  const TempDir dir;
  EXPECT_TRUE(mentions(read_table("\x1F\x8B\x08\0\0\0gzip"s), "is not text"));
  EXPECT_TRUE(mentions(read_table("t,a,b\n" + std::string(kMaxLineBytes + 1, '1')),
                       "f.csv:2: the line is longer than the limit"));
  EXPECT_TRUE(mentions(error_of([&] { read_text(dir.write("f", "ab\ncd\nef\n"), 5); }), "larger"));
  EXPECT_TRUE(mentions(error_of([&] { read_text(dir.path(), 5); }), "is a folder"));
  EXPECT_TRUE(mentions(error_of([&] { read_text(dir.path("none"), 5); }), "cannot be read"));
}

TEST(Numbers, TimesKeepEveryDigit) {
  constexpr std::int64_t kStamp = 1403715523912143105;
  EXPECT_EQ(parse_time("1403715523.912143105", TimeUnit::Seconds), kStamp);
  EXPECT_EQ(parse_time("1.403715523912143105e+09", TimeUnit::Seconds), kStamp);
  EXPECT_EQ(parse_time("1403715523912.143105", TimeUnit::Milliseconds), kStamp);
  EXPECT_EQ(parse_time("1403715523912143.105", TimeUnit::Microseconds), kStamp);
  EXPECT_EQ(parse_time("+1403715523912143104.6", TimeUnit::Nanoseconds), kStamp);
  EXPECT_EQ(parse_time("-.5E-3", TimeUnit::Seconds), -500'000);
  EXPECT_EQ(parse_time("0.29999999999999999", TimeUnit::Seconds), 300'000'000);
  EXPECT_EQ(parse_time("1e-30", TimeUnit::Seconds), 0);
  for (const char* text : {"", "-", ".", "1e", "1x", "nan", "1e30", "4000000000.1", "12:00"}) {
    EXPECT_FALSE(parse_time(text, TimeUnit::Seconds)) << text;
  }
}

TEST(Numbers, WhatIsPrintedReadsBack) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000; ++i) {
    const std::uint64_t bits = random();
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    const auto time = static_cast<std::int64_t>(random()) / (std::int64_t{4} << (i % 60));
    const std::string exact = printed(print_exact, value);
    const std::string rounded = printed(print_rounded, 1e-13 * static_cast<double>(time));
    const std::string seconds = printed(print_time, time);
    ASSERT_TRUE(std::isnan(value) || parse_double(exact) == value) << exact;
    ASSERT_NEAR(std::stod(rounded), 1e-13 * static_cast<double>(time), 6e-10);
    ASSERT_EQ(parse_time(seconds, TimeUnit::Seconds), time);
  }
}

TEST(Table, AsPeopleSaveIt) {
  for (
      const std::string& bytes : {
          "t,a,b\n0.01,1.5,-2\n0.02,3,4e2\n"s,
          "t,a,b\r\n0.01,1.5,-2\r\n0.02,3,4e2"s,
          "t;a;b\n0,01;1,5;-2\n0,02;3;4,0E+02\n"s,
          "sep=;\nt;a;b;;\n0.01;1.5;-2;;\n;;;;\n0.02;3;400;;\n"s,
          "\tt\ta\tb\n0\t0,01\t1,5\t-2\n1\t0,02\t3\t400\n"s,
          "# t a b\n  0.01   1.5 -2\n0.02\t3 +400\n"s,
          "\"t\",\"a\",\"b\"\n\"0,01\",\"1,5\",\"-2\"\n\"0,02\",\"3\",\"400\"\n"s,
          "Walk, first time\nTime, as logged\n\nt, a, b\n# at rest\n0.01, 1.5, -2\n\n0.02, 3, 400\n"s,
          "B,Note,TIME,A\n-2,\"says \"\"x,y\"\"\n and more\",0.01,1.5\n400,,0.02,3\n"s,
          "t,a,b\nms,-,[mm]\n10,1.5,-2000\n20,3,400000\n"s,
          "t,a,b,note\n0.01,1.5,-2,\n0.02,3,400,"s,
          "#timestamp [ns],a [m s^-2],b [mm]\n10000000,1.5,-2000\n20000000,3,400000\n"s,
          "Time (\xC2\xB5s),a,b\n10000,1.5,\xE2\x88\x92"
          "2\n20000,3,400\n"s,
          "t_ms,a,b\n10,1.5,-2\n\xEF\xBB\xBFt_ms,a,b\n20,3,400\n"s,
          "t,a,b\n0.01,1.5,-2\n0.02,3,400\n\0\0\0\0"s,
      }) {
    EXPECT_EQ(read_table(bytes), "0.01:1.5,-2 0.02:3,400 ") << bytes;
  }
}

TEST(Table, ConvertsTheUnitsThatTheHeaderNames) {
  EXPECT_EQ(read_table("t,a [deg/s],b (g)\n0,180,2\n"), "0:3.141592654,19.6133 ");
}

TEST(Table, PassesOnMissingValuesAndCountsMissingTimes) {
  EXPECT_EQ(read_table("t,a,b\n0.01,,NaN\nnan,1,2\n1e30,1,2\n0.02,#N/A,-inf\n0.03,TRUE,false\n"),
            "0.01:nan,nan 0.02:nan,-inf 0.03:1,0 "
            "/f.csv: left out 2 rows without a usable time, first at line 3");
}

TEST(Table, LeavesOutALastLineThatIsCutOff) {
  for (const char* last : {"0.0", "0.02,3", "0.02,3,", "0.02,3,-", "0.02,3,4e", "0.02,\"3"}) {
    EXPECT_EQ(read_table("t,a,b\n0.01,1,2\n"s + last),
              "0.01:1,2 /f.csv:3: the last line is cut off, and was left out");
  }
}

TEST(Table, NamesTheLineAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "f.csv: is empty"},
      {"0.1,1,2\n", "has no header with a time 't'"},
      {"t,a,bb\n", "has no column 'b'; its columns are t, a, bb"},
      {"t,a,b,b\n", "columns 3 and 4 are both named 'b'"},
      {"t [min],a,b\n", "f.csv:1: the unit of 't [min]'"},
      {"t,a,b\n0,1,2\n0.1,1\n0.2,1,2\n", "f.csv:3: has 2 fields where 3 are expected"},
      {"t,a,b\n0,1,1,5,2\n", "with decimal commas, separate the fields by semicolons"},
      {"t,a,b\n\n0,1,two\n", "f.csv:3: 'two' in column 'b' is not a number"},
      {"t,a,b\n2024-01-02,1,2\n", "in seconds"},
      {"t;a;b\n0,1;1.234;2\n", "f.csv:2: '1.234' in column 'a' is ambiguous"},
      {"t,a,b\n0.1,\"1,234.5\",2\n", "do not group thousands"},
      {"t,a,b\n0,1,2\nt,b,a\n0.1,2,1\n", "f.csv:3: a second header"},
      {"t,a,b\n0,\"1,2\n0.1,1,2\n", "f.csv:2: a quote is never closed"},
  };
  for (const auto& [bytes, expected] : cases) EXPECT_TRUE(mentions(read_table(bytes), expected));
}

TEST(Table, TellsTheUnitOfTimeFromTheStamps) {
  const auto stamps = [](const std::string& first, const std::string& second,
                         const TableOptions& options = {}) {
    return read_table("t,a,b\n" + first + ",0,0\n" + second + ",0,0\n", options);
  };
  const std::string unix_time = "1700000000:0,0 1700000000.005:0,0 ";
  EXPECT_EQ(stamps("1700000000", "1700000000.005"), unix_time);
  EXPECT_EQ(stamps("1700000000000", "1700000000005"), unix_time);
  EXPECT_EQ(stamps("1700000000000000", "1700000000005000"), unix_time);
  EXPECT_EQ(stamps("1700000000000000000", "1700000000005000000"), unix_time);
  // Since boot, these pass through the range of Unix times in seconds.
  EXPECT_TRUE(
      mentions(stamps("1700000000", "1705000000"), "1.705:0,0 /f.csv: time is taken to be in ns"));
  EXPECT_TRUE(mentions(stamps("1700000000", "1700005000"),
                       "1700.005:0,0 /f.csv: time is taken to be in us"));
  EXPECT_TRUE(mentions(stamps("0", "1"), "0.001:0,0 /f.csv: time is taken to be in ms"));
  EXPECT_EQ(stamps("0", "1", {{}, TimeUnit::Seconds, {}}), "0:0,0 1:0,0 ");
  EXPECT_EQ(stamps("0", "1", {{}, {}, TimeUnit::Seconds}), "0:0,0 1:0,0 ");
  EXPECT_EQ(stamps("0", "500", {{}, {}, TimeUnit::Milliseconds}), "0:0,0 0.5:0,0 ");
  EXPECT_EQ(stamps("0", "0.5", {{}, {}, TimeUnit::Nanoseconds}), "0:0,0 0.5:0,0 ");
}

TEST(Table, WithoutAHeader) {
  for (const char* bytes : {"# t a b\n0.01 1.5 2\n", "0.01, 1.5, 2\n", "0,01\t1,5\t2\n"}) {
    EXPECT_EQ(read_table(bytes, {{"t", "a", "b"}, {}, {}}), "0.01:1.5,2 ");
  }
  EXPECT_TRUE(mentions(read_table("0.o1 1 2\n0.02 1 2\n", {{"t", "a", "b"}, {}, {}}),
                       "f.csv:1: '0.o1' in column 't'"));
}

TEST(Table, NamesSurviveBeingWrittenAndAreNeverFormulas) {
  const TempDir dir;
  EXPECT_EQ(csv_field("=1+1"), "'=1+1");
  for (const char* name : {"=1+1", "-x", "left, \"front\"", "a;b", "foot (left)", "time"}) {
    const TableReader table(dir.write("f.csv", "t," + csv_field(name) + "\n"));
    EXPECT_EQ(table.find({name}), 1) << name;
  }
}

TEST(Output, ReplacesItsTargetOnlyWhenComplete) {
  namespace fs = std::filesystem;
  const TempDir dir;
  fs::permissions(dir.write("f", "old"), fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("f", dir.path("link"));
  {
    OutputFile abandoned(dir.path("link"));
    abandoned.write(std::string(200'000, 'x'));
  }
  EXPECT_EQ(dir.read("f"), "old");
  write_file(dir.path("link"), "new");
  EXPECT_EQ(dir.read("f"), "new");
  EXPECT_TRUE(fs::is_symlink(dir.path("link")));
  EXPECT_EQ(fs::status(dir.path("f")).permissions() & fs::perms::others_read, fs::perms::none);
  EXPECT_EQ(std::distance(fs::directory_iterator(dir.path()), {}), 2);
}

TEST(Output, WritesToDevicesAndReportsFailure) {
  const TempDir dir;
  write_file("/dev/null", "text");
  EXPECT_TRUE(std::filesystem::is_character_file("/dev/null"));
  EXPECT_TRUE(mentions(error_of([] { write_file("/dev/full", "text"); }), "No space left"));
  EXPECT_TRUE(mentions(error_of([&] { write_file(dir.path("no/f"), ""); }), "does not exist"));
  EXPECT_TRUE(mentions(error_of([&] { write_file(dir.path(), ""); }), "Is a directory"));
}

}  // namespace
}  // namespace footing
