#include "vision/tracking/pose_solver.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace footing::stereo {
namespace {

constexpr std::size_t kFewestPoints = 6;
// Of the chi-squared distribution with two degrees of freedom.
constexpr double kMedian = 1.386;
constexpr double kOutlier = 13.8;  // one in a thousand

struct Residual {
  Vec2 error = Vec2::Zero();
  Mat2 information = Mat2::Zero();
  Eigen::Matrix<double, 2, 6> jacobian = Eigen::Matrix<double, 2, 6>::Zero();
  double chi_squared = 1e12;  // stays so for a point behind the camera
};

Residual residual_of(const Pinhole& camera, const Sighting& sighting, const Pose& T_CV) {
  Residual residual;
  const MapPoint& point = sighting.point;
  const Vec3 q = point.scaled_in(T_CV);
  if (!(q.z() > 0.05)) return residual;
  const Eigen::Matrix<double, 2, 3> J = camera.project_jacobian(q);
  const Vec2 parallax = J * (T_CV * point.p_VK);
  residual.error = sighting.pixel - camera.project(q);
  residual.information =
      (sighting.covariance + point.variance * parallax * parallax.transpose()).inverse();
  residual.jacobian << point.inverse_depth * J, -J * skew(q);
  residual.chi_squared = residual.error.dot(residual.information * residual.error);
  return residual;
}

std::vector<Residual> residuals_of(const Pinhole& camera, const std::vector<Sighting>& sightings,
                                   const Pose& T_CV) {
  std::vector<Residual> residuals;
  residuals.reserve(sightings.size());
  for (const Sighting& sighting : sightings) {
    residuals.push_back(residual_of(camera, sighting, T_CV));
  }
  return residuals;
}

template <class Measure>
double median(const std::vector<Residual>& residuals, const Measure& measure) {
  std::vector<double> values(residuals.size());
  std::transform(residuals.begin(), residuals.end(), values.begin(), measure);
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

// How many times their stated variance the residuals scatter.
double scatter_of(const std::vector<Residual>& residuals) {
  return std::max(median(residuals, [](const Residual& r) { return r.chi_squared; }) / kMedian,
                  1.0);
}

struct NormalEquations {
  Mat6 H = Mat6::Zero();
  Vec6 g = Vec6::Zero();

  void add(const Residual& residual, double weight) {
    const Eigen::Matrix<double, 6, 2> weighted =
        residual.jacobian.transpose() * (weight * residual.information);
    H += weighted.lazyProduct(residual.jacobian);
    g += weighted * residual.error;
  }
};

// Tukey's weights, which give a gross error no pull at all.
NormalEquations robust_equations(const std::vector<Residual>& residuals, double scatter) {
  NormalEquations equations;
  for (const Residual& residual : residuals) {
    const double closeness = 1 - residual.chi_squared / (2 * kOutlier * scatter);
    if (closeness > 0) equations.add(residual, closeness * closeness);
  }
  return equations;
}

Pose moved(const Pose& T_CV, const Vec6& step) {
  const Mat3 turn = exp_rotation(step.tail<3>());
  Pose result = Pose::Identity();
  result.linear() = renormalised(turn * T_CV.linear());
  result.translation() = turn * T_CV.translation() + step.head<3>();
  return result;
}

Pose fit_three(const Pinhole& camera, const std::vector<Sighting>& three, Pose T_CV) {
  for (int iteration = 0; iteration < 6; ++iteration) {
    NormalEquations equations;
    equations.H.diagonal().setOnes();  // holds still what three far points leave free
    for (const Sighting& sighting : three) equations.add(residual_of(camera, sighting, T_CV), 1);
    T_CV = moved(T_CV, solve(equations.H, equations.g));
  }
  return T_CV;
}

std::vector<Sighting> agreeing(const Pinhole& camera, const std::vector<Sighting>& sightings,
                               const Pose& T_CV, double scatter) {
  std::vector<Sighting> result;
  for (const Sighting& sighting : sightings) {
    if (residual_of(camera, sighting, T_CV).chi_squared < kOutlier * scatter) {
      result.push_back(sighting);
    }
  }
  return result;
}

}  // namespace

std::optional<PoseFit> refine_pose(const Pinhole& camera, const std::vector<Sighting>& sightings,
                                   const Pose& guess) {
  if (sightings.size() < kFewestPoints) return std::nullopt;
  PoseFit fit;
  fit.T_CV = guess;
  double scatter = 1;
  std::vector<Residual> residuals;
  NormalEquations equations;
  for (int iteration = 0; iteration < 12; ++iteration) {
    residuals = residuals_of(camera, sightings, fit.T_CV);
    scatter = scatter_of(residuals);
    equations = robust_equations(residuals, scatter);
    const Vec6 step = solve(equations.H, equations.g);
    if (!step.allFinite()) return std::nullopt;
    fit.T_CV = moved(fit.T_CV, step);
    if (step.dot(equations.g) < 0.01) break;  // a tenth of a standard deviation
  }
  fit.inliers = agreeing(camera, sightings, fit.T_CV, scatter);
  if (fit.inliers.size() < kFewestPoints) return std::nullopt;
  fit.median_error = median(residuals, [](const Residual& r) { return r.error.norm(); });
  fit.covariance = scatter * invert(equations.H);
  return fit;
}

std::optional<PoseFit> find_pose(const Pinhole& camera, const std::vector<Sighting>& sightings,
                                 const Pose& guess) {
  if (sightings.size() < kFewestPoints) return std::nullopt;
  // Seeded alike at every call, so that the same images give the same poses.
  std::minstd_rand random(sightings.size());
  const auto any = [&] { return sightings[random() % sightings.size()]; };
  Pose best = guess;
  std::vector<Sighting> consensus;
  double all_wrong = 1;  // the chance that no trial so far drew three inliers
  for (int trial = 1; trial <= 300 && (trial <= 8 || all_wrong > 1e-3); ++trial) {
    const Pose candidate = fit_three(camera, {any(), any(), any()}, guess);
    std::vector<Sighting> support = agreeing(camera, sightings, candidate, 1);
    if (support.size() > consensus.size()) {
      consensus = std::move(support);
      best = candidate;
    }
    const double share =
        static_cast<double>(consensus.size()) / static_cast<double>(sightings.size());
    all_wrong = std::pow(1 - share * share * share, trial);
  }
  return refine_pose(camera, consensus, best);
}

}  // namespace footing::stereo
