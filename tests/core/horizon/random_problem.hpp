// Seeded random problems for the horizon, as lists of calls.
#pragma once

#include <random>
#include <vector>

#include "core/horizon/horizon.hpp"

namespace footing::test {

// A set of blocks that a range-for can walk, lowest first.
class BlockSet {
 public:
  BlockSet() = default;
  bool has(int block) const { return (bits_ & bit(block)) != 0; }
  BlockSet with(int block) const { return BlockSet(bits_ | bit(block)); }
  BlockSet without(int block) const { return BlockSet(bits_ & ~bit(block)); }
  int size() const { return __builtin_popcount(bits_); }

  BlockSet begin() const { return *this; }
  static BlockSet end() { return {}; }
  int operator*() const { return __builtin_ctz(bits_); }
  void operator++() { bits_ &= bits_ - 1; }
  bool operator!=(BlockSet other) const { return bits_ != other.bits_; }

 private:
  explicit BlockSet(std::uint32_t bits) : bits_(bits) {}
  static std::uint32_t bit(int block) { return 1U << static_cast<unsigned>(block); }
  std::uint32_t bits_ = 0;
};

inline constexpr int kBlocks = 5;

struct Call {
  enum class Kind : std::uint8_t { Assign, Increment, Drop, Observe };
  Kind kind;
  int block;
  Rows rows;
  Mat3 noise_root = Mat3::Zero();  // rows.noise = noise_root * noise_root'
};

struct StageCalls {
  std::vector<Call> calls;
  std::vector<Bound> bounds;
  BlockSet blocks;          // in use at its end
  std::vector<Vec3> truth;  // a state that meets every exact row
};

// Blocks come and go, noise has any rank, and exact measurements are sometimes repeated.
class RandomProblem {
 public:
  static constexpr int kRowsPerStage = 24;
  static constexpr int kBoundsPerStage = 5;

  explicit RandomProblem(unsigned seed) : random_(seed) {}

  // Appends a stage to `stages`.
  StageCalls& grow();
  // The same, with hard and soft bounds that the truth meets, often only just. Some repeat others,
  // mirror them, or are their sum.
  StageCalls& grow_bounded();

  double normal() { return std::normal_distribution<double>()(random_); }
  Vec3 vector() { return {normal(), normal(), normal()}; }
  int below(int count) { return std::uniform_int_distribution<int>(0, count - 1)(random_); }
  int any_of(BlockSet blocks);

  std::vector<StageCalls> stages;

 private:
  Mat3 matrix();
  Vec3 add_terms(Rows& rows, BlockSet from, int count, const StageCalls& stage);
  Vec3 add_noise(Call& call, int rank);
  void transition(StageCalls& stage, Call::Kind kind, int block, int noise_rank);
  void measurement(StageCalls& stage);
  Bound fresh_bound(const StageCalls& stage);
  Bound redundant_bound(const StageCalls& stage);

  std::mt19937 random_;
};

// Writes a bounded stage, and now and then first writes the last few again, with other contents.
void advance_bounded(Horizon& horizon, RandomProblem& problem);
// The calls and the bounds of a stage, without begin_stage() and end_stage().
void write_rows(Horizon& horizon, const StageCalls& stage);
// A whole stage.
void write_stage(Horizon& horizon, const StageCalls& stage);

std::vector<const Kernels*> available_kernels();

}  // namespace footing::test
