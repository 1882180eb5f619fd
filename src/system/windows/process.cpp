#include "system/process.hpp"

#include <fcntl.h>
#include <io.h>

#include <cstdio>
#include <cstdlib>

#include "system/windows/win32.hpp"

namespace lightkiln::os {
namespace {

/// The tool's manifest asks for paths past 260 characters, but gets them only where an administrator has allowed it.
/// The loader records that in one bit of the process's environment block, which Go's runtime also sets for itself.
void allow_long_paths() {
  constexpr std::size_t flags_offset = 3;
  constexpr BYTE is_long_path_aware = 0x80;
  reinterpret_cast<BYTE*>(NtCurrentTeb()->ProcessEnvironmentBlock)[flags_offset] |= is_long_path_aware;
}

}  // namespace

std::string_view system_name() { return "Windows"; }

void prepare_process() {
  allow_long_paths();
  // As text, input would end at a Ctrl-Z, and UTF-16 would lose bytes. At a console that is how it is ended.
  if (_isatty(_fileno(stdin)) == 0) _setmode(_fileno(stdin), _O_BINARY);
}

std::uint64_t physical_memory_bytes() {
  MEMORYSTATUSEX memory{.dwLength = sizeof(MEMORYSTATUSEX)};
  GlobalMemoryStatusEx(&memory);
  return memory.ullTotalPhys;
}

std::uint64_t peak_memory_bytes() {
  PROCESS_MEMORY_COUNTERS counters{};
  GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
  return counters.PeakWorkingSetSize;
}

// Windows gives them only to users with a special right.
void prefer_huge_pages(void* /*memory*/, std::size_t /*size*/) {}

void set_default_variable(const char* name, const std::string& value) {
  if (std::getenv(name) == nullptr) _putenv_s(name, value.c_str());
}

void open_in_browser(const std::string& url) {
  ShellExecuteA(nullptr, "open", url.c_str(), nullptr, nullptr, SW_SHOWNORMAL);
}

void keep_port_exclusive(std::uintptr_t socket) {
  const BOOL yes = TRUE;
  setsockopt(socket, SOL_SOCKET, SO_EXCLUSIVEADDRUSE, reinterpret_cast<const char*>(&yes), sizeof yes);
}

}  // namespace lightkiln::os
