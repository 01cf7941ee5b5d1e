#include "vision/scene.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace footing::test {
namespace {

constexpr int kTexels = 1024;
constexpr float kTexelsPerMetre = 100;
constexpr int kRaysPerPixel = 2;  // on a diagonal, against aliasing

// Overlapping tiles of many sizes, like gravel or clutter.
std::vector<float> make_texture(std::mt19937& random) {
  std::vector<float> texture(static_cast<std::size_t>(kTexels) * kTexels, 128);
  for (int size = 96; size >= 3; size /= 2) {
    for (int count = kTexels * kTexels / (4 * size * size); count > 0; --count) {
      const auto x = random() % kTexels;
      const auto y = random() % kTexels;
      const auto width = size + random() % size;
      const auto height = size + random() % size;
      const auto grey = static_cast<float>(random() % 256);
      for (auto j = y; j < y + height; ++j) {
        for (auto i = x; i < x + width; ++i) {
          float& value = texture[j % kTexels * kTexels + i % kTexels];
          value += 0.5F * (grey - value);
        }
      }
    }
  }
  return texture;
}

// Inverts the lens by Newton's method, each pixel starting from its neighbour's answer.
std::vector<Eigen::Vector3f> make_rays(const Camera& camera) {
  std::vector<Eigen::Vector3f> rays;
  Eigen::Vector3d row_start = Eigen::Vector3d::UnitZ();
  for (int v = 0; v < camera.height; ++v) {
    Eigen::Vector3d ray = row_start;
    for (int u = 0; u < camera.width; ++u) {
      Eigen::Matrix2d inverse;
      for (int step = 0; step < (u == 0 ? 20 : 2); ++step) {
        const Eigen::Vector2d pixel = camera.project(ray);
        Eigen::Matrix2d J;
        J << camera.project(ray + Eigen::Vector3d(1e-6, 0, 0)) - pixel,
            camera.project(ray + Eigen::Vector3d(0, 1e-6, 0)) - pixel;
        inverse = 1e-6 * J.inverse();
        ray.head<2>() += inverse * (Eigen::Vector2d(u, v) - pixel);
      }
      if (u == 0) row_start = ray;
      for (const double side : {-0.25, 0.25}) {
        const Eigen::Vector2d shifted = ray.head<2>() + inverse * Eigen::Vector2d(side, side);
        rays.emplace_back(shifted.homogeneous().cast<float>());
      }
    }
  }
  return rays;
}

}  // namespace

Eigen::Isometry3d looking(const Eigen::Vector3d& position, double yaw, double pitch) {
  const Eigen::Vector3d forward(std::cos(yaw) * std::cos(pitch), std::sin(yaw) * std::cos(pitch),
                                -std::sin(pitch));
  const Eigen::Vector3d right(std::sin(yaw), -std::cos(yaw), 0);
  Eigen::Isometry3d T_WL = Eigen::Isometry3d::Identity();
  T_WL.linear() << right, forward.cross(right), forward;
  T_WL.translation() = position;
  return T_WL;
}

Scene::Scene(const StereoCalibration& calibration, unsigned seed)
    : calibration_(calibration),
      random_(seed),
      texture_(make_texture(random_)),
      left_rays_(make_rays(calibration.left)),
      right_rays_(make_rays(calibration.right)) {}

float Scene::texel(float a, float b) const {
  const float x = a * kTexelsPerMetre + 4 * kTexels;
  const float y = b * kTexelsPerMetre + 4 * kTexels;
  const auto i = static_cast<unsigned>(x);
  const auto j = static_cast<unsigned>(y);
  const auto row = [&](unsigned k) {
    const float* line = &texture_[static_cast<std::size_t>(k % kTexels) * kTexels];
    const float first = line[i % kTexels];
    return first + (x - static_cast<float>(i)) * (line[(i + 1) % kTexels] - first);
  };
  return row(j) + (y - static_cast<float>(j)) * (row(j + 1) - row(j));
}

float Scene::shade(const float* origin, const float* direction) const {
  constexpr std::array<float, 3> kRoomCentre{0, 0, 1.25F};
  constexpr std::array<float, 3> kRoomReach{2.5F, 2.5F, 1.25F};
  float wall = 1e9F;
  float enters = 0;
  float leaves = 1e9F;
  int wall_axis = 0;
  int crate_axis = 0;
  std::array<float, 3> from_crate{};
  for (int k = 0; k < 3; ++k) {
    const float inverse = 1 / (direction[k] == 0 ? 1e-9F : direction[k]);
    const float to_wall =
        (kRoomCentre[k] - origin[k]) * inverse + kRoomReach[k] * std::abs(inverse);
    if (to_wall < wall) wall_axis = k;
    wall = std::min(wall, to_wall);
    from_crate[k] = origin[k] - static_cast<float>(crate[k]);
    const float middle = -from_crate[k] * inverse;
    const float half = 0.3F * std::abs(inverse);
    if (middle - half > enters) crate_axis = k;
    enters = std::max(enters, middle - half);
    leaves = std::min(leaves, middle + half);
  }
  const bool on_crate = enters < leaves && enters < wall;
  const int axis = on_crate ? crate_axis : wall_axis;
  const auto along = [&](int k) {
    return on_crate ? from_crate[k] + enters * direction[k] : origin[k] + wall * direction[k];
  };
  // Each face shows another part of the texture.
  const float offset = 1.7F * static_cast<float>(2 * axis + (direction[axis] > 0 ? 1 : 0));
  return texel(along((axis + 1) % 3) + offset, along((axis + 2) % 3) + (on_crate ? 5.0F : 0.0F));
}

GreyImage Scene::render(const Camera& camera, const Rays& rays, const Eigen::Isometry3d& T_WC) {
  const Eigen::Matrix3f R = T_WC.linear().cast<float>();
  const Eigen::Vector3f origin = T_WC.translation().cast<float>();
  GreyImage image{camera.width, camera.height,
                  std::vector<std::uint8_t>(rays.size() / kRaysPerPixel)};
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    double sum = 0;
    for (int k = 0; k < kRaysPerPixel; ++k) {
      const Eigen::Vector3f direction = R * rays[kRaysPerPixel * i + k];
      sum += shade(origin.data(), direction.data());
    }
    // Four uniform bytes add up to nearly a Gaussian.
    const auto bits = random_();
    const auto bytes = (bits & 255U) + (bits >> 8U & 255U) + (bits >> 16U & 255U) + (bits >> 24U);
    const double grey =
        gain * sum / kRaysPerPixel + noise * (static_cast<double>(bytes) - 510) / 147.8;
    image.pixels[i] = static_cast<std::uint8_t>(std::clamp(grey + 0.5, 0.0, 255.0));
  }
  return image;
}

Pair Scene::render(const Eigen::Isometry3d& T_WL) {
  Eigen::Isometry3d T_LR = Eigen::Isometry3d::Identity();
  T_LR.linear() = calibration_.R_LR;
  T_LR.translation() = calibration_.p_LR;
  return {render(calibration_.left, left_rays_, T_WL),
          render(calibration_.right, right_rays_, T_WL * T_LR)};
}

GreyImage blurred(const GreyImage& image, int across, int down) {
  if (across > 0 && down > 0) return blurred(blurred(image, across, 0), 0, down);
  GreyImage result = image;
  const int reach = across + down;
  for (int v = 0; v < image.height; ++v) {
    for (int u = 0; u < image.width; ++u) {
      int sum = reach;
      for (int k = -reach; k <= reach; ++k) {
        const int x = std::clamp(across > 0 ? u + k : u, 0, image.width - 1);
        const int y = std::clamp(down > 0 ? v + k : v, 0, image.height - 1);
        sum += image.pixels[y * image.width + x];
      }
      result.pixels[v * image.width + u] = static_cast<std::uint8_t>(sum / (2 * reach + 1));
    }
  }
  return result;
}

}  // namespace footing::test
