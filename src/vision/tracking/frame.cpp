#include "vision/tracking/frame.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include "vision/tracking/patch.hpp"

namespace footing::stereo {
namespace {

constexpr int kLongestSmallSide = 500;
constexpr int kFlowWindow = 13;
constexpr int kFlowLevels = 3;
constexpr std::size_t kMostFollowed = 120;
constexpr std::size_t kMostSought = 50;
constexpr int kSoughtRadius = 6;
constexpr double kSigma = 0.5;  // of a rough match, in pixels of the image that it was made in
// In cv::cornerMinEigenVal's units: an RMS gradient of about half a grey level a pixel.
constexpr double kWeakestCorner = 2e-5;

cv::Point2f to_point(const Vec2& pixel) {
  return {static_cast<float>(pixel.x()), static_cast<float>(pixel.y())};
}

// At most `most` of them, evenly chosen.
std::vector<Sighting> spread(const std::vector<Sighting>& sightings, std::size_t most) {
  std::vector<Sighting> chosen(std::min(sightings.size(), most));
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    chosen[i] = sightings[i * sightings.size() / chosen.size()];
  }
  return chosen;
}

}  // namespace

Frame::Frame(const cv::Mat& image)
    : image_(image),
      scale_(std::max(image.cols, image.rows) > kLongestSmallSide ? 2 : 1),
      small_(image) {
  if (scale_ == 2) cv::pyrDown(image, small_);
  cv::Mat levelled;  // optical flow takes brightness to be constant, whatever the exposure
  cv::equalizeHist(small_, levelled);
  cv::buildOpticalFlowPyramid(levelled, pyramid_, {kFlowWindow, kFlowWindow}, kFlowLevels);
}

std::vector<cv::Point> Frame::corners(const std::vector<cv::Rect>& areas) const {
  cv::Mat strength;
  cv::cornerMinEigenVal(small_, strength, scale_ == 2 ? 3 : 5);
  const int margin = Patch::kMargin / scale_ + 2;
  const cv::Rect inside(margin, margin, small_.cols - 2 * margin, small_.rows - 2 * margin);
  std::vector<cv::Point> found;
  for (const cv::Rect& area : areas) {
    const cv::Rect searched = cv::Rect(area.tl() / scale_, area.br() / scale_) & inside;
    if (searched.empty()) continue;
    double best = 0;
    cv::Point where;
    cv::minMaxLoc(strength(searched), nullptr, &best, nullptr, &where);
    if (best > kWeakestCorner) found.push_back((searched.tl() + where) * scale_);
  }
  return found;
}

std::vector<Sighting> Frame::follow(const Frame& earlier, const std::vector<Sighting>& sightings,
                                    const Pinhole& camera, const Pose& guess) const {
  std::vector<Sighting> chosen;
  std::vector<cv::Point2f> from;
  std::vector<cv::Point2f> to;
  for (const Sighting& sighting : spread(sightings, kMostFollowed)) {
    const Vec3 q = sighting.point.scaled_in(guess);
    if (!(q.z() > 0) || !camera.contains(camera.project(q), 0)) continue;
    chosen.push_back(sighting);
    from.push_back(to_point(sighting.pixel / scale_));
    to.push_back(to_point(camera.project(q) / scale_));
  }
  if (chosen.empty()) return {};

  std::vector<std::uint8_t> found;
  const cv::TermCriteria enough(cv::TermCriteria::COUNT | cv::TermCriteria::EPS, 15, 0.03);
  cv::calcOpticalFlowPyrLK(earlier.pyramid_, pyramid_, from, to, found, cv::noArray(),
                           {kFlowWindow, kFlowWindow}, kFlowLevels, enough,
                           cv::OPTFLOW_USE_INITIAL_FLOW);
  std::vector<Sighting> followed;
  const double sigma = kSigma * scale_;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if (found[i] == 0) continue;
    followed.push_back({chosen[i].landmark, chosen[i].point, scale_ * Vec2(to[i].x, to[i].y),
                        sigma * sigma * Mat2::Identity()});
  }
  return followed;
}

std::vector<Sighting> Frame::seek(const Frame& earlier,
                                  const std::vector<Sighting>& sightings) const {
  cv::Mat before;
  cv::Mat now;
  cv::pyrDown(earlier.small_, before);
  cv::pyrDown(small_, now);
  const int scale = 2 * scale_;
  const Vec2 to_centre = Vec2::Constant(kSoughtRadius);
  std::vector<Sighting> found;
  for (Sighting sighting : spread(sightings, kMostSought)) {
    const Vec2 corner = (sighting.pixel / scale - to_centre).array().round();
    const cv::Rect window(to_point(corner), cv::Size(2 * kSoughtRadius + 1, 2 * kSoughtRadius + 1));
    if ((window & cv::Rect({}, before.size())) != window) continue;
    cv::Mat scores;
    cv::matchTemplate(now, before(window), scores, cv::TM_CCOEFF_NORMED);
    cv::Point best;
    cv::minMaxLoc(scores, nullptr, nullptr, nullptr, &best);
    sighting.pixel += scale * (Vec2(best.x, best.y) - corner);
    sighting.covariance = std::pow(kSigma * scale, 2) * Mat2::Identity();
    found.push_back(sighting);
  }
  return found;
}

}  // namespace footing::stereo
