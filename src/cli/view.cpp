#include <spawn.h>
#include <unistd.h>

#include <cstdlib>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/view_server.hpp"

namespace lightkiln::cli {
namespace {

/// Only for a person at a desktop. Where it fails, the address has been printed.
void open_browser(std::string url) {
  if (isatty(STDOUT_FILENO) == 0 || (std::getenv("DISPLAY") == nullptr && std::getenv("WAYLAND_DISPLAY") == nullptr))
    return;
  std::string program = "xdg-open";
  const std::array<char*, 3> words{program.data(), url.data(), nullptr};
  // In a session of its own, so that Ctrl-C leaves the browser open.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  posix_spawnp(nullptr, words[0], nullptr, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
}

}  // namespace

void run_view(const ViewArguments& arguments) {
  const auto on_ready = [&](const std::string& url) {
    fmt::print("Showing {} at {} until Ctrl-C\n", arguments.folder, url);
    std::fflush(stdout);
    open_browser(url);
  };
  with_console([&](Observer& console) { serve_view(arguments.folder, arguments.port, on_ready, console); });
}

}  // namespace lightkiln::cli
