#include "cli/console.hpp"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

namespace lightkiln::cli {
namespace {

using namespace std::chrono_literals;

constexpr int bar_width = 30;

std::atomic<bool> interrupted = false;

void on_interrupt(int number) {
  interrupted = true;
  std::signal(number, SIG_DFL);
}

std::string describe_time_left(double elapsed, double fraction) {
  if (fraction <= 0) return "";
  const long seconds = std::lround(elapsed * (1 - fraction) / fraction);
  return seconds < 120 ? fmt::format(", {} s left", seconds) : fmt::format(", {} min left", (seconds + 30) / 60);
}

}  // namespace

void start_logging() {
  spdlog::set_default_logger(spdlog::stderr_color_mt("lightkiln"));
  spdlog::set_pattern("%^%l%$: %v");
}

void log_error(std::string_view message) { spdlog::error(message); }

Console::Console() : on_terminal_(isatty(STDERR_FILENO) != 0) {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, on_interrupt);
}

Console::~Console() {
  clear_bar();
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, SIG_DFL);
}

void Console::note(std::string_view message) {
  clear_bar();
  spdlog::info(message);
}

void Console::warn(std::string_view message) {
  clear_bar();
  spdlog::warn(message);
}

void Console::progress(std::string_view stage, double fraction) {
  const Clock::time_point now = Clock::now();
  const bool is_new = stage != stage_;
  if (is_new) {
    stage_ = stage;
    stage_start_ = now;
  }
  if (fraction >= 1 || (on_terminal_ ? !is_new && now - last_shown_ < 100ms : now - last_shown_ < 2s)) return;
  last_shown_ = now;
  const std::string left = describe_time_left(std::chrono::duration<double>(now - stage_start_).count(), fraction);
  if (!on_terminal_) return spdlog::info("{}: {:.0f} %{}", stage, 100 * fraction, left);
  const auto done = static_cast<std::size_t>(fraction * bar_width);
  fmt::print(stderr, "\r{:<10}[{:<{}}] {:3.0f} %{}\033[K", stage, std::string(done, '#'), bar_width, 100 * fraction,
             left);
  bar_shown_ = true;
}

bool Console::cancelled() { return interrupted; }

void Console::clear_bar() {
  if (std::exchange(bar_shown_, false)) std::fputs("\r\033[K", stderr);
}

}  // namespace lightkiln::cli
