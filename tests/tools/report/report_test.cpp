#include "tools/report/report.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "core/math/rotation.hpp"
#include "core/math/time.hpp"
#include "io/stream/estimate_writer.hpp"
#include "support/data.hpp"
#include "tools/report/history.hpp"

namespace footing {
namespace {

bool holds(const std::string& page, const std::string& text) {
  return page.find(text) != std::string::npos;
}

// Round a circle of 2 m at 1 m/s, facing forwards.
State circling(double t) {
  State state;
  state.t = to_nanoseconds(t);
  state.R_WB = from_rpy({0, 0, t / 2});
  state.p_WB = {2 * std::sin(t / 2), 2 - 2 * std::cos(t / 2), 0.3};
  state.v_WB_B = {1, 0, 0};
  state.v_WB_W = state.R_WB.col(0);
  state.covariance.diagonal().setConstant(0.01 * 0.01);
  state.health.conditions = 0;
  return state;
}

TEST(Trace, KeepsEverySpikeAtItsOwnTimeInBoundedMemory) {
  Trace trace;
  for (int i = 0; i < 3'600'000; ++i) {
    trace.add(1e-3 * i, i % 100'000 == 777 ? 50 : i % 100'000 == 778 ? -9 : 0);
  }
  EXPECT_LE(trace.spans().size(), Trace::kMaxSpans);
  EXPECT_GE(trace.spans().size(), Trace::kMaxSpans / 2);
  int spikes = 0;
  int dips = 0;
  for (const Trace::Span& span : trace.spans()) {
    if (span.highest.y == 50) {
      EXPECT_NEAR(span.highest.x, 100 * spikes++ + 0.777, 1e-9);
    }
    if (span.lowest.y == -9) ++dips;
  }
  EXPECT_EQ(spikes, 36);
  EXPECT_EQ(dips, 36);
}

TEST(Track, KeepsItsEndsAndAnExcursionOfOneSample) {
  Track track;
  for (int i = 0; i <= 500'000; ++i) track.add({1e-3 * i, i == 12'345 ? 1.0 : 0.0});
  const std::vector<PlotPoint>& points = track.points();
  EXPECT_LE(points.size(), Track::kMaxPoints);
  EXPECT_EQ(points.front().x, 0);
  EXPECT_EQ(points.back().x, 500);
  EXPECT_EQ(std::count_if(points.begin(), points.end(), [](auto& p) { return p.y == 1; }), 1);
}

TEST(StepTimes, QuantilesAgreeWithSorting) {
  std::mt19937 random(1);
  std::lognormal_distribution<double> draw(2, 1);
  StepTimes steps;
  std::vector<double> times(10'000);
  for (double& time : times) steps.add(0, time = draw(random));
  std::sort(times.begin(), times.end());
  EXPECT_NEAR(steps.quantile(0.5) / times[4'999], 1, 0.01);
  EXPECT_NEAR(steps.quantile(0.99) / times[9'899], 1, 0.01);
  EXPECT_EQ(steps.longest, times.back());
}

TEST(History, BringsTheTruthIntoTheEstimatesWorld) {
  const TempDir folder;
  const Mat3 R_TW = from_rpy({0, 0, 2.5});
  TruthWriter truth(folder.path("truth.csv"));
  for (int i = 0; i <= 2000; ++i) {
    State state = circling(0.01 * i);
    state.p_WB = R_TW * state.p_WB + Vec3(10, -20, 5);
    state.R_WB = R_TW * state.R_WB;
    state.v_WB_W = state.R_WB * Vec3(1.02, 0.04, 0);  // 2 and 4 sigma from the estimate
    truth.write(state);
  }
  truth.commit();

  History history(0, folder.path("truth.csv"));
  for (int i = 0; i <= 4000; ++i) history.add(circling(0.005 * i), 1e-5);
  EXPECT_TRUE(history.finish().empty());

  const Vec3 end = circling(20).p_WB;
  EXPECT_NEAR(history.truth.path.points().back().x, end.x(), 1e-6);
  EXPECT_NEAR(history.truth.path.points().back().y, end.y(), 1e-6);
  EXPECT_NEAR(history.truth.height.spans().back().mean(), 0.3, 1e-6);
  EXPECT_NEAR(history.truth.rpy[2].spans().back().highest.y, 10, 1e-6);  // not wrapped
  EXPECT_NEAR(history.velocity_error[1].error.spans().back().mean(), -0.04, 1e-6);
  EXPECT_EQ(history.velocity_error[0].inside_count, 1901);
  EXPECT_EQ(history.velocity_error[1].inside_count, 0);
}

TEST(Report, IsSmallForAnHourOfNoiseAndStillShowsOneBadSample) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(-1, 1);
  Report report("hour", {"left", "right"}, "");
  for (int i = 0; i < 180'000; ++i) {
    State state = circling(0.02 * i);
    state.v_WB_B = state.gyro_bias = state.accel_bias = {noise(random), noise(random), 0};
    state.feet[0].contact = noise(random) > 0;
    if (i == 99'999) {
      state.v_WB_B.z() = 700;
      state.feet[1].slipping = true;
      state.health.conditions = static_cast<std::uint32_t>(Condition::ImuGap);
    }
    report.add(state, i == 5 ? 0.025 : 1e-5);
  }
  const std::string page = report.html({});
  EXPECT_LT(page.size(), 400'000U);
  EXPECT_TRUE(holds(page, ">600</text>"));  // the scale reaches the spike
  EXPECT_TRUE(holds(page, "slipping under 0.1%"));
  EXPECT_TRUE(holds(page, "imu_gap"));
  EXPECT_TRUE(holds(page, "<div class=\"alert\">Trusted<b>99.9%"));
  EXPECT_TRUE(holds(page, "Median 10.0 µs, p99 10.0 µs, longest 25000 µs"));
}

TEST(Report, UsersTextStaysText) {
  Report report("</title><u>log", {"\"><u>foot"}, "");
  report.add(circling(0), 1e-5);
  const std::string page = report.html({"<u>a & b {}"});
  EXPECT_FALSE(holds(page, "<u>"));
  EXPECT_TRUE(holds(page, "<h1>&#60;/title&#62;&#60;u&#62;log</h1>"));
  EXPECT_TRUE(holds(page, "aria-label=\"&#34;&#62;&#60;u&#62;foot\""));
  EXPECT_TRUE(holds(page, "<li>&#60;u&#62;a &#38; b {}</li>"));
}

TEST(Report, ClosesUpJumpsOfTheClockAndSaysSo) {
  Report report("jumps", {}, "");
  for (const double start : {100.0, 1.7e9, 0.0}) {
    for (int i = 0; i <= 100; ++i) report.add(circling(start + 0.01 * i), 1e-5);
  }
  const std::string page = report.html({});
  EXPECT_TRUE(holds(page, "303 estimates by footing over 3.0 s"));
  EXPECT_TRUE(holds(page, "closes up 2 jumps"));
}

TEST(Report, DrawsOnlyFiniteNumbersWhateverItIsGiven) {
  EXPECT_TRUE(holds(Report("empty", {"foot"}, "").html({}), "0 estimates"));
  for (const double value : {0.0, 1e300, std::numeric_limits<double>::quiet_NaN()}) {
    Report report("odd", {"foot"}, "");
    State state;
    state.p_WB = state.v_WB_B = state.gyro_bias = Vec3::Constant(value);
    state.covariance.setConstant(-value);
    report.add(state, 0);
    const std::string page = report.html({});
    EXPECT_TRUE(holds(page, "<path")) << value;
    EXPECT_FALSE(holds(page, "nan") || holds(page, "inf")) << value;
  }
}

}  // namespace
}  // namespace footing
