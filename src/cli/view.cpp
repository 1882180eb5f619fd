#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/view_server.hpp"
#include "system/process.hpp"
#include "system/terminal.hpp"

namespace lightkiln::cli {

void run_view(const ViewArguments& arguments) {
  const auto on_ready = [&](const std::string& url) {
    fmt::print("Showing {} at {} until Ctrl-C\n", arguments.folder, url);
    std::fflush(stdout);
    // Only for a person. Where it fails, the address has been printed.
    if (os::terminal_width(stdout)) os::open_in_browser(url);
  };
  with_console([&](Observer& console) { serve_view(arguments.folder, arguments.port, on_ready, console); });
}

}  // namespace lightkiln::cli
