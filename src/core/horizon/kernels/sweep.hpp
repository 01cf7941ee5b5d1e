// Sweeps through the recorded steps. They invert nothing.
#pragma once

#include "core/horizon/kernels/observe.hpp"

namespace footing {
namespace {

// adjoint += the terms, transposed, times the vector.
FOOTING_INLINE void spread(Span<const Term> terms, Lanes vector, Triple* adjoint) {
  Triple weights;
  store(weights, vector);
  for (const Term& term : terms) {
    Triple& sum = adjoint[term.block];
    store(sum, term.is_scalar ? multiply_add(splat(term.scalar()), vector, load(sum))
                              : add_rows(load(sum), transposed(columns_of(term)), weights));
  }
}

// A measurement's Lagrange multiplier, given the adjoint just after it.
FOOTING_INLINE Lanes multiplier(const Gain& gain, bool shifted, const Triple* adjoint) {
  Square products = zero_square();
  const Tile* tile = gain.strip;
  for (const int block : gain.blocks) {
    const Square w = load(*tile++);
    const Lanes a = load(adjoint[block]);
    products = {multiply_add(w.a, a, products.a), multiply_add(w.b, a, products.b),
                multiply_add(w.c, a, products.c)};
  }
  products = transposed(products);
  const Lanes response = shifted ? load(gain.response) : splat(0);
  const Lanes explained = (products.a + products.b) + (products.c + response);
  Triple left;
  store(left, multiply_add(splat(-1), explained, load(gain.residual)));
  return add_rows(splat(0), transposed(load(gain.whitener)), left);
}

inline void sweep_back(Span<const Step> steps, bool shifted, Triple* adjoint) {
  for (int i = steps.count - 1; i >= 0; --i) {
    const Step& step = steps.items[i];
    const bool observed = step.kind == Step::Kind::Observe;
    spread(step.terms,
           observed ? multiplier(*step.gain, shifted, adjoint) : load(adjoint[step.block]),
           adjoint);
    if (step.kind == Step::Kind::Assign) store(adjoint[step.block], splat(0));
  }
}

inline void sweep_forward(Span<const Step> steps, Triple* shift) {
  for (const Step& step : steps) {
    const Lanes base = step.kind == Step::Kind::Increment ? load(shift[step.block]) : splat(0);
    const Lanes sum = add_terms(base, step.terms, shift);
    if (step.kind != Step::Kind::Observe) {
      store(shift[step.block], sum);
      continue;
    }
    Gain& gain = *step.gain;
    const Lanes response = whitened(gain.whitener, sum);
    store(gain.response, response);
    Triple pull;
    store(pull, splat(-1) * response);
    const Tile* tile = gain.strip;
    for (const int block : gain.blocks) {
      store(shift[block], add_rows(load(shift[block]), load(*tile++), pull));
    }
  }
}

// out = base + the terms times the state's covariance with the carried values.
FOOTING_INLINE void add_carried(Tile* out, const Tile* base, Span<const Term> terms,
                                const Carried& carried) {
  const int groups = carried.values.blocks.size();
  for (const Term& term : terms) {
    if (term.is_scalar) {
      add_strip(out, base, Scalar(term), carried.strip(term.block), groups);
    } else {
      add_strip(out, base, Matrix(term), carried.strip(term.block), groups);
    }
    base = out;
  }
}

inline void carry_through_measurement(const Step& step, const Carried& carried) {
  const Gain& gain = *step.gain;
  const int groups = carried.values.blocks.size();
  std::array<Tile, Slots::kCapacity> strip;
  add_carried(strip.data(), kZeroStrip.data(), step.terms, carried);
  whiten(gain.whitener, strip.data(), groups);
  const Tile* tile = gain.strip;
  for (const int block : gain.blocks) {
    subtract_products(carried.strip(block), *tile++, strip.data(), groups);
  }
  correct(carried.values, strip.data(), gain.residual);
}

inline void carry(Span<const Step> steps, const Carried& carried) {
  for (const Step& step : steps) {
    Tile* const strip = carried.strip(step.block);
    if (step.kind == Step::Kind::Observe) {
      carry_through_measurement(step, carried);
    } else if (step.terms.count == 0) {
      for (const int group : carried.values.blocks) store(strip[group], zero_square());
    } else {
      add_carried(strip, step.kind == Step::Kind::Assign ? kZeroStrip.data() : strip, step.terms,
                  carried);
    }
  }
}

inline void multiply(const Belief& belief, Span<const Weight> weights, Triple* product) {
  for (int j = 0; j < belief.blocks.size(); ++j) {
    Lanes sum = splat(0);
    for (const Weight& weight : weights) {
      sum = add_rows(sum, load_tile(belief, belief.blocks.of(weight.block), j), weight.vector);
    }
    store(product[belief.blocks.block_in(j)], sum);
  }
}

inline void add_product(const Belief& belief, const Triple* vector, Triple* sum) {
  for (int i = 0; i < belief.blocks.size(); ++i) {
    const int block = belief.blocks.block_in(i);
    const Tile* const row = belief.row(i);
    Lanes own = add_rows(load(sum[block]), load(row[i]), vector[block]);
    for (int j = 0; j < i; ++j) {
      const int other = belief.blocks.block_in(j);
      const Square tile = load(row[j]);
      store(sum[other], add_rows(load(sum[other]), tile, vector[block]));
      own = add_rows(own, transposed(tile), vector[other]);
    }
    store(sum[block], own);
  }
}

}  // namespace
}  // namespace footing
