// Changes to one block, which touch only its own row and column of the covariance.
#pragma once

#include "core/horizon/kernels/tiles.hpp"

namespace footing {
namespace {

// A Term on the right: add_to(sum, m) is sum + m * term', and add_flipped has m' for m. A matrix
// takes m's numbers one by one, so either order is free.
class RightScalar {
 public:
  FOOTING_INLINE explicit RightScalar(const Term& term) : scalar_(term) {}
  FOOTING_INLINE Lanes add_to(Lanes sum, const Triple& v) const {
    return scalar_.add_to(sum, load(v));
  }
  FOOTING_INLINE Square add_to(const Square& sum, const Tile& m) const {
    return scalar_.add_to(sum, load(m));
  }
  FOOTING_INLINE Square add_flipped(const Square& sum, const Tile& m) const {
    return scalar_.add_to(sum, transposed(load(m)));
  }

 private:
  Scalar scalar_;
};

class RightMatrix {
 public:
  FOOTING_INLINE explicit RightMatrix(const Term& term) : columns_(columns_of(term)) {}
  FOOTING_INLINE Lanes add_to(Lanes sum, const Triple& v) const {
    return add_rows(sum, columns_, v);
  }
  FOOTING_INLINE Square add_to(const Square& sum, const Tile& m) const {
    return {add_to(sum.a, m[0]), add_to(sum.b, m[1]), add_to(sum.c, m[2])};
  }
  FOOTING_INLINE Square add_flipped(const Square& sum, const Tile& m) const {
    return Matrix(m).add_to(sum, columns_);
  }

 private:
  Square columns_;
};

// Below both blocks' own rows, the column `to` gains the column `from`.
template <class Right>
FOOTING_INLINE void add_column(Column target, Index columns_apart, Index count,
                               const Right& right) {
  for (; target.row() < count; ++target) {
    store(*target, right.add_to(load(*target), target.beside(columns_apart)));
  }
}

// The block in slot `to` gains the term. Its variance gains the term times their covariance twice,
// as that is before and after. Only the symmetric part of what is left there is right.
template <class Left, class Right>
FOOTING_INLINE void add_block(const Belief& belief, Index count, Index to, const Term& term,
                              Triple& mean) {
  const Index from = belief.blocks.of(term.block);
  Tile* const row = belief.row(to);
  const Tile* const source = belief.row(from);
  const Right right(term);
  store(mean, right.add_to(load(mean), belief.mean[term.block]));

  Column target(row + to, to);
  ++target;
  if (from < to) {
    add_column(target, from - to, count, right);
    const Left left(term);
    Tile before;
    store(before, load(row[from]));
    add_covariance_strip(row, row, left, source, from, to);
    store(row[to], left.add_to(load(row[to]), transposed(load(before) + load(row[from]))));
    return;
  }
  const Square before = load(source[to]);
  const Tile* flipped = source + to;
  do {
    store(*target, right.add_flipped(load(*target), *++flipped));
    ++target;
  } while (target.row() <= from);
  add_column(target, from - to, count, right);
  const Left left(term);
  store(row[to], left.add_to(load(row[to]), before + load(source[to])));
  add_strip(row, row, left, source, to);
}

// Makes the block exactly zero.
FOOTING_INLINE void enter(Belief& belief, int block) {
  if (!belief.blocks.has(block)) belief.blocks.add(block);
  const Index count = belief.blocks.size();
  const Index slot = belief.blocks.of(block);
  Tile* const row = belief.row(slot);
  store(belief.mean[block], splat(0));
  for (Index j = 0; j < slot; ++j) store(row[j], zero_square());
  for (Column column(row + slot, slot); column.row() < count; ++column)
    store(*column, zero_square());
}

inline void transition(Belief& belief, const Step& step, const double* value, const double* noise) {
  if (step.kind == Step::Kind::Assign) enter(belief, step.block);
  const Index count = belief.blocks.size();
  const Index slot = belief.blocks.of(step.block);
  Tile& variance = belief.row(slot)[slot];
  Triple& mean = belief.mean[step.block];
  if (value != nullptr) {
    store(variance, load(variance) + load_nine(noise));
    store(mean, load(mean) + load_three(value));
  }
  for (const Term& term : step.terms) {
    if (term.is_scalar) {
      add_block<Scalar, RightScalar>(belief, count, slot, term, mean);
    } else {
      add_block<Matrix, RightMatrix>(belief, count, slot, term, mean);
    }
  }
  store(variance, symmetrised(load(variance)));
}

inline void drop(Belief& belief, int block) {
  const int slot = belief.blocks.of(block);
  belief.blocks.remove(block);
  const int last = belief.blocks.size();
  if (slot == last) return;
  const Tile* const moved = belief.row(last);
  for (int j = 0; j < slot; ++j) store(belief.row(slot)[j], load(moved[j]));
  store(belief.row(slot)[slot], load(moved[last]));
  for (int j = slot + 1; j < last; ++j) store(belief.row(j)[slot], transposed(load(moved[j])));
}

inline void copy(const Belief& from, Belief& to) {
  to.blocks = from.blocks;
  for (const int block : from.blocks) store(to.mean[block], load(from.mean[block]));
  std::memcpy(to.covariance, from.covariance,
              Belief::tile_count(from.blocks.size()) * sizeof(Tile));
}

}  // namespace
}  // namespace footing
