// Memory in huge pages, where the system gives them. With small ones, thousands of robots spend a
// tenth of their time on looking up pages.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <memory_resource>

namespace footing::python {

class HugePages : public std::pmr::memory_resource {
 private:
  static constexpr std::size_t kPage = std::size_t{2} << 20U;

  void* do_allocate(std::size_t size, std::size_t alignment) override {
    void* const memory =
        std::pmr::new_delete_resource()->allocate(size, std::max(alignment, kPage));
#ifdef MADV_HUGEPAGE
    madvise(memory, size / kPage * kPage, MADV_HUGEPAGE);  // only advice, so it may fail
#endif
    return memory;
  }
  void do_deallocate(void* memory, std::size_t size, std::size_t alignment) override {
    std::pmr::new_delete_resource()->deallocate(memory, size, std::max(alignment, kPage));
  }
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
};

}  // namespace footing::python
