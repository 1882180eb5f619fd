#include "system/process.hpp"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <memory>

#ifdef __GLIBC__
#include <malloc.h>
#else
extern char** environ;
#endif

namespace lightkiln::os {
namespace {

#ifdef __APPLE__
constexpr bool is_apple = true;
#else
constexpr bool is_apple = false;
#endif

/// Stage after stage allocates and frees large arrays, and faulting them in can be a third of a short bake. So the heap
/// keeps what is freed, and takes huge pages.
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

}  // namespace

std::string_view system_name() { return is_apple ? "macOS" : "Linux"; }

void prepare_process() {
  prepare_heap();
  // A file past the limit on size is then an error to report, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
}

std::uint64_t physical_memory_bytes() {
  return static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
}

std::uint64_t peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_maxrss) * (is_apple ? 1 : 1024);
}

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (std::align(huge_page, huge_page, memory, size) == nullptr) return;
  madvise(memory, size / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

void set_default_variable(const char* name, const std::string& value) { setenv(name, value.c_str(), 0); }

void open_in_browser(const std::string& url) {
  if (!is_apple && std::getenv("DISPLAY") == nullptr && std::getenv("WAYLAND_DISPLAY") == nullptr) return;
  std::string program = is_apple ? "open" : "xdg-open";
  std::string argument = url;
  const std::array<char*, 3> words{program.data(), argument.data(), nullptr};
  // In a session of its own, so that Ctrl-C leaves the browser open.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  posix_spawnp(nullptr, words[0], nullptr, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
}

void keep_port_exclusive(std::uintptr_t socket) {
  const int yes = 1;
  setsockopt(static_cast<int>(socket), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
}

}  // namespace lightkiln::os
