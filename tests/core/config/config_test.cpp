#include "footing/config.hpp"

#include <gtest/gtest.h>

#include <set>

#include "core/config/setting.hpp"

namespace footing {
namespace {

std::string error_of(const char* key, const char* value) {
  try {
    Config().set(key, value);
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

TEST(Config, EverySettingIsDeclaredOnceWithHelpAndAValidDefault) {
  std::set<std::string_view> keys;
  for (const Setting& setting : all_settings()) {
    EXPECT_TRUE(keys.insert(setting.key).second) << setting.key;
    EXPECT_FALSE(setting.help.empty()) << setting.key;
    EXPECT_NO_THROW(Config().set(setting.key, setting.fallback)) << setting.key;
  }
}

TEST(Config, GivesBackWhatWasSet) {
  Config config;
  EXPECT_EQ(config.integer("estimator.window"), 20);
  EXPECT_FALSE(config.has("robot.feet"));
  config.set("estimator.window", 40);
  config.set("robot.foot_radius", 0.1 + 0.2);
  config.set("robot.feet", "[left, 'right']");
  config.set("range.origin", "1, -2, 3e-1");
  config.set("estimator.coupling", "Decoupled");
  EXPECT_EQ(config.integer("estimator.window"), 40);
  EXPECT_EQ(config.number("robot.foot_radius"), 0.1 + 0.2);
  EXPECT_EQ(config.list("robot.feet"), (std::vector<std::string>{"left", "right"}));
  EXPECT_EQ(config.numbers("range.origin"), (std::vector<double>{1, -2, 0.3}));
  EXPECT_EQ(config.text("estimator.coupling"), "decoupled");
}

TEST(Config, ErrorsNameTheKeyAndTheRemedy) {
  EXPECT_EQ(error_of("estimator.windw", "3"),
            "unknown setting 'estimator.windw'; did you mean 'estimator.window'?");
  EXPECT_EQ(error_of("window", "3"), "unknown setting 'window'; did you mean 'estimator.window'?");
  EXPECT_EQ(error_of("estimator.window", "0"),
            "estimator.window: 0 is out of range; use 1 to 1000 stages");
  EXPECT_EQ(error_of("estimator.window", "2.5"), "estimator.window: '2.5' is not a whole number");
  EXPECT_EQ(error_of("estimator.window", ""), "estimator.window: needs a value; its default is 20");
  EXPECT_EQ(error_of("robot.foot_radius", "0,02"),
            "robot.foot_radius: '0,02' is not a number; write it like 0.25 or 1e-3");
  EXPECT_EQ(error_of("range.origin", "[1, 2]"),
            "range.origin: takes three numbers, as in [0, 0, 0], not 2");
  EXPECT_EQ(error_of("estimator.coupling", "copled"),
            "estimator.coupling: 'copled' is not one of [coupled, decoupled]; did you mean "
            "'coupled'?");
}

}  // namespace
}  // namespace footing
