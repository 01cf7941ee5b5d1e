#include "tools/calibrate/sensor_noise.hpp"

#include <algorithm>

#include "core/math/scalar.hpp"

namespace footing::calibrate {
namespace {

constexpr double kFirstNoise = 0.002;  // m or rad, like the next
constexpr double kLeastJitter = 2e-5;  // for simulations without noise
constexpr double kOutlier = 2;         // sigmas on each of three axes at once

bool continues(const Mismatch& earlier, const Mismatch& later) {
  return earlier.kind == later.kind && later.kind != Residual::Height &&
         earlier.to.t == later.from.t &&
         (later.hold == nullptr || earlier.hold->foot == later.hold->foot);
}

}  // namespace

SensorNoise::SensorNoise(const std::vector<Mismatch>& all) {
  variances_.fill({square(kFirstNoise), square(kFirstNoise / 2)});
  for (int i = 0; i < static_cast<int>(all.size()); ++i) {
    Entry& entry = entries_.emplace_back();
    entry.kind = static_cast<int>(all[i].kind);
    for (int j = 0; j < i; ++j) {
      if (continues(all[j], all[i])) entry.previous = j;
    }
    // At first any change may be an outlier, so that none can pull the start away.
    if (all[i].kind != Residual::Height) entry.outlier = all[i].value.squaredNorm() / 3;
  }
}

void SensorNoise::add_to(Eigen::MatrixXd& S) const {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const Entry& entry = entries_[i];
    const Parts& variance = variances_[entry.kind];
    S.diagonal().segment<3>(3 * i).array() += 2 * variance.jitter + variance.drift + entry.outlier;
    if (entry.previous < 0) continue;
    S.block<3, 3>(3 * i, 3 * entry.previous).diagonal().array() -= variance.jitter;
  }
}

// A part v C of N is likeliest where w' C w = trace(S^-1 C), with w = S^-1 y. Each v is multiplied
// by the ratio of the two.
void SensorNoise::learn(const std::vector<Mismatch>& all, const Eigen::MatrixXd& root,
                        const Eigen::VectorXd& weighted) {
  std::array<Parts, kResidualKinds> seen;
  std::array<Parts, kResidualKinds> expected;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    Entry& entry = entries_[i];
    const int rows = all[i].kind == Residual::Height ? 1 : 3;
    const auto w = [&](std::size_t k) { return weighted.segment(3 * k + 3 - rows, rows); };
    const auto columns = [&](std::size_t k) { return root.middleCols(3 * k + 3 - rows, rows); };
    const double precision = columns(i).squaredNorm();
    seen[entry.kind].drift += w(i).squaredNorm();
    seen[entry.kind].jitter += 2 * w(i).squaredNorm();
    expected[entry.kind].drift += precision;
    expected[entry.kind].jitter += 2 * precision;
    if (entry.previous >= 0) {
      seen[entry.kind].jitter -= 2 * w(i).dot(w(entry.previous));
      expected[entry.kind].jitter -= 2 * columns(i).cwiseProduct(columns(entry.previous)).sum();
    }
    // From all the others, this mismatch is foreseen with the variance below.
    const double variance = rows / precision;
    const double error_squared = w(i).squaredNorm() * square(variance) / 3;
    entry.outlier = std::max(0.0, error_squared / square(kOutlier) - (variance - entry.outlier));
  }
  constexpr int kFeet = static_cast<int>(Residual::FootShift);
  foot_jitter_freedom_ = variances_[kFeet].jitter * seen[kFeet].jitter;
  for (int kind = 0; kind < kResidualKinds; ++kind) {
    if (expected[kind].drift == 0) continue;
    Parts& variance = variances_[kind];
    variance.drift *= seen[kind].drift / expected[kind].drift;
    variance.jitter *= seen[kind].jitter / expected[kind].jitter;
    variance.jitter = std::max(variance.jitter, square(kLeastJitter));
  }
}

}  // namespace footing::calibrate
