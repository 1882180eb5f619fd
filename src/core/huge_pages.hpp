// Fewer page faults for large buffers.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace lightkiln {

/// Asks for fresh memory to be mapped 2 MiB at a time. Faulting it in by 4 KiB can take longer than filling it.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (std::align(huge_page, huge_page, memory, size) == nullptr) return;
  madvise(memory, size / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

}  // namespace lightkiln
