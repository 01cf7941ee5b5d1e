#include "io/bag/bag_poses.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "io/bag/bag_source.hpp"
#include "io/messages/naming.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

Eigen::Affine3d to_transform(const PoseMessage& message) {
  const QuaternionValues& values = message.orientation;
  const Eigen::Quaterniond q(values[0], values[1], values[2], values[3]);
  const double scale = std::abs(q.norm() - 1) < 0.05 ? 1 : 0;
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
  transform.linear() = scale * q.normalized().toRotationMatrix();
  transform.translation() = message.position;
  return transform;
}

}  // namespace

std::unique_ptr<BagPoses> BagPoses::open(const std::string& source) {
  std::error_code ignored;
  const bool is_whole = std::filesystem::exists(source, ignored);
  const std::size_t colon = is_whole ? std::string::npos : source.rfind(':');
  const std::string path = source.substr(0, colon);
  if (!is_bag(path)) return nullptr;
  return std::make_unique<BagPoses>(path,
                                    colon == std::string::npos ? "" : source.substr(colon + 1));
}

BagPoses::BagPoses(const std::string& path, const std::string& choice)
    : path_(path), reader_(path) {
  if (const std::size_t comma = choice.find(','); comma == std::string::npos) {
    choose_topic(choice);
  } else {
    parent_ = trimmed(std::string_view(choice).substr(0, comma));
    child_ = trimmed(std::string_view(choice).substr(comma + 1));
    for (const BagTopic& held : reader_.topics()) {
      if (message_type(held.topic.type) == MessageType::Transforms) topics_.push_back(held.topic);
    }
  }
  reader_.start(topics_);
}

void BagPoses::choose_topic(const std::string& name) {
  std::string listing;
  for (const BagTopic& held : reader_.topics()) {
    const Topic& topic = held.topic;
    if (!is_pose(message_type(topic.type))) continue;
    listing += "\n  " + printable(topic.name);
    const bool is_named =
        topic.name == name || topic.name == '/' + name || '/' + topic.name == name;
    if (name.empty() ? is_named_as_truth(topic) : is_named) topics_.push_back(topic);
  }
  if (topics_.size() == 1) return;
  throw Error(fmt::format(
      "{}: {}; name a pose topic, or two frames of tf as PARENT,CHILD. {}", path_,
      name.empty() ? "cannot tell which topic holds the truth" : "there is no pose topic " + name,
      listing.empty() ? "It has no pose topics." : "Its pose topics are:" + listing));
}

bool BagPoses::next(PoseSample& pose) {
  for (BagMessage message; ready_.empty() && reader_.next(message);) take(message);
  if (ready_.empty()) {
    if (has_given_ || (parent_.empty() && child_.empty())) return false;
    std::string listing;
    for (const auto& [frame, edge] : tree_) {
      if (!edge.is_static) listing += "\n  " + printable(edge.parent + ',' + frame);
    }
    throw Error(fmt::format("{}: tf has no moving frame '{}' below '{}'. {}", path_, child_,
                            parent_,
                            listing.empty() ? "No frame moves." : "These move:" + listing));
  }
  pose = ready_.front();
  ready_.pop_front();
  has_given_ = true;
  return true;
}

void BagPoses::take(const BagMessage& message) {
  constexpr std::size_t kMostFrames = 10'000;
  const Topic& topic = topics_[message.topic];
  const MessageType type = message_type(topic.type);
  const Wire wire(message.encoding, message.bytes);
  PoseMessage pose;
  std::vector<TransformMessage> transforms;
  if (!(is_pose(type) ? decode(wire, type, pose) : decode(wire, transforms))) {
    ++undecoded_;
  } else if (is_pose(type)) {
    const Eigen::Affine3d transform = to_transform(pose);
    ready_.push_back({pose.t, transform.translation(), transform.linear()});
  } else {
    for (const TransformMessage& one : transforms) {
      if (tree_.size() == kMostFrames && tree_.count(one.child) == 0) continue;
      tree_[one.child] = {one.parent, to_transform(one.pose), mentions(topic.name, {"static"})};
    }
    for (const TransformMessage& one : transforms) add_if_moved(one.child, one.pose.t);
  }
}

// The moving transform that is nearest to the child sets the pace. Any others keep their last
// value.
void BagPoses::add_if_moved(const std::string& frame, Time t) {
  Eigen::Affine3d pose = Eigen::Affine3d::Identity();
  bool has_moved = false;
  const std::string* at = &child_;
  for (std::size_t steps = 0; *at != parent_; ++steps) {
    const auto edge = tree_.find(*at);
    if (edge == tree_.end() || steps > tree_.size()) return;
    if (!has_moved && !edge->second.is_static && *at != frame) return;
    has_moved = has_moved || !edge->second.is_static;
    pose = edge->second.pose * pose;
    at = &edge->second.parent;
  }
  if (has_moved) ready_.push_back({t, pose.translation(), pose.linear()});
}

std::vector<std::string> BagPoses::warnings() const {
  std::vector<std::string> all = reader_.warnings();
  if (undecoded_ > 0)
    all.push_back(path_ + ": could not decode " + counted(undecoded_, "pose message"));
  return all;
}

std::string named_truth(const std::string& path) {
  const BagReader reader(path);
  std::vector<std::string> names;
  for (const BagTopic& held : reader.topics()) {
    const Topic& topic = held.topic;
    if (is_pose(message_type(topic.type)) && is_named_as_truth(topic)) names.push_back(topic.name);
  }
  return names.size() == 1 && names[0] == printable(names[0]) ? path + ':' + names[0] : "";
}

}  // namespace footing
