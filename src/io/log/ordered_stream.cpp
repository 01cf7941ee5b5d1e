#include "io/log/ordered_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/text/strings.hpp"

namespace footing {
namespace {

constexpr std::size_t kReach = 8;     // how many rows out of place a row may be
constexpr Time kFar = 1'000'000'000;  // no swap of rows explains stamps this far apart

}  // namespace

OrderedStream::OrderedStream(StreamFile file) : file_(std::move(file)) { advance(); }

void OrderedStream::pop() {
  previous_ = front()->t;
  spare_ = std::move(waiting_.front());
  waiting_.pop_front();
  advance();
}

void OrderedStream::keep_up_with(const OrderedStream& imu) {
  if (waiting_.empty() || imu.waiting_.empty()) return;
  if ((lap() > imu.lap() && imu.front()->t > lap_deadline_) ||
      (lap() < imu.lap() && front()->t > imu.lap_deadline_)) {
    lap_shift_ += imu.lap() - lap();
  }
}

void OrderedStream::advance() {
  fill();
  if (file_.is_recording()) return;
  while (!waiting_.empty() && front_is_stray()) {
    strays_.add(*front());
    waiting_.pop_front();
    fill();
  }
  if (waiting_.empty()) return;
  if (waiting_.front()->overtaken > 0) swapped_.add(*front());
  if (previous_ && front()->t < *previous_) {
    jumps_.add(*front());
    lap_deadline_ = *previous_ + std::min(*previous_ - front()->t, kLatestTime);
  }
}

void OrderedStream::fill() {
  while (!file_ended_ && waiting_.size() < 3 * kReach) {
    auto newest = spare_ ? std::move(spare_) : std::make_unique<Waiting>();
    newest->overtaken = 0;
    file_ended_ = !file_.next(newest->row);
    if (!file_ended_) insert(std::move(newest));
  }
}

// A row that has no place within reach stays at the end: it is a stray, or the clock has jumped.
std::size_t OrderedStream::place_for(Time t) const {
  const std::size_t end = waiting_.size();
  std::size_t place = end;
  while (place > 0 && waiting_[place - 1]->row.t > t) --place;
  if (place == end || end - place > kReach || file_.is_recording()) return end;
  if (place == 0) return front()->t - t > kFar ? end : 0;
  // Next to another stray is no place either.
  for (std::size_t i = 0; i < place; ++i) {
    if (waiting_[i]->row.t > t) return end;
  }
  return place;
}

void OrderedStream::insert(std::unique_ptr<Waiting> newest) {
  const Time t = newest->row.t;
  const std::size_t place = place_for(t);

  // What keeps being overtaken, or is overtaken from far, has a stamp from the future.
  for (std::size_t i = waiting_.size(); i-- > place;) {
    Waiting& passed = *waiting_[i];
    if (++passed.overtaken <= kReach && passed.row.t - t <= kFar) continue;
    strays_.add(passed.row);
    waiting_.erase(waiting_.begin() + static_cast<long>(i));
  }
  waiting_.insert(waiting_.begin() + static_cast<long>(place), std::move(newest));
}

// Whether its stamp is from the past, while the rows soon after it carry on as before. The first
// row has only those after it to go by.
bool OrderedStream::front_is_stray() const {
  if (!previous_) return waiting_.size() > kReach && front()->t - waiting_[kReach]->row.t > kFar;
  if (front()->t >= *previous_) return false;
  const auto soon = waiting_.begin() + static_cast<long>(std::min(waiting_.size(), kReach + 1));
  return waiting_.size() == 1 || std::any_of(waiting_.begin(), soon, [&](const auto& later) {
           return later->row.t >= *previous_;
         });
}

std::vector<std::string> OrderedStream::warnings() const {
  std::vector<std::string> all = file_.table().warnings();
  const auto report = [&](const Tally& tally, const char* verb, const char* noun,
                          const char* rest) {
    if (tally.count == 0) return;
    all.push_back(fmt::format("{}: {} {}{}, first at line {}", file_.table().file(), verb,
                              counted(tally.count, noun), rest, tally.first_line));
  };
  report(swapped_, "put", "row", " back in time order");
  report(strays_, "left out", "row", " with a stray time stamp");
  report(jumps_, "the clock jumps back", "time", "");
  return all;
}

}  // namespace footing
