#include "cli/heap.hpp"

#include <malloc.h>
#include <unistd.h>

#include "core/huge_pages.hpp"

namespace lightkiln::cli {

void prepare_heap() {
#ifdef __GLIBC__
  constexpr int megabyte = 1 << 20;
  constexpr int reserved = 512 * megabyte;
  mallopt(M_MMAP_THRESHOLD, 32 * megabyte);
  mallopt(M_TRIM_THRESHOLD, reserved + 64 * megabyte);
  // One allocation grows the heap by the whole reserve, which costs no memory until it is used.
  auto* const start = static_cast<std::byte*>(sbrk(0));
  mallopt(M_TOP_PAD, reserved);
  void* volatile block = malloc(megabyte);
  mallopt(M_TOP_PAD, megabyte);
  prefer_huge_pages(start, static_cast<std::byte*>(sbrk(0)) - start);
  free(block);
#endif
}

}  // namespace lightkiln::cli
