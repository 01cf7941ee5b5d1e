#pragma once

#include <memory_resource>

namespace footing {

// Where a robot's state is allocated, at set-up.
using Heap = std::pmr::memory_resource*;

inline Heap usual_heap() { return std::pmr::new_delete_resource(); }

}  // namespace footing
