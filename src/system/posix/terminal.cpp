#include "system/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

namespace lightkiln::os {
namespace {

std::atomic<bool> was_interrupted = false;

void on_interrupt(int number) {
  was_interrupted = true;
  std::signal(number, SIG_DFL);
}

}  // namespace

std::optional<int> terminal_width(std::FILE* stream) {
  constexpr int usual_width = 80;
  if (isatty(fileno(stream)) == 0) return std::nullopt;
  winsize size{};
  return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : usual_width;
}

void write_in(Ink ink, std::FILE* stream, std::string_view text) {
  std::fprintf(stream, "\033[3%dm%.*s\033[m", 1 + static_cast<int>(ink), static_cast<int>(text.size()), text.data());
}

std::vector<std::string> expand_wildcards(const std::string& argument) { return {argument}; }

InterruptWatch::InterruptWatch() {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, on_interrupt);
}

InterruptWatch::~InterruptWatch() {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, SIG_DFL);
}

bool InterruptWatch::interrupted() { return was_interrupted; }

}  // namespace lightkiln::os
