#include "cli/console.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "scene/files/text_encoding.hpp"

namespace lightkiln::cli {
namespace {

using namespace std::chrono_literals;

constexpr int bar_width = 30;

bool wants_colour() {
  const char* refusal = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return os::terminal_width(stderr) && (refusal == nullptr || *refusal == 0) &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

/// A log that cannot be written is no reason to stop.
void show(std::string_view text) try {
  fmt::print(stderr, "{}", text);
  std::fflush(stderr);
} catch (const std::system_error&) {
  std::clearerr(stderr);
}

void log(os::Ink ink, std::string_view level, std::string_view message) {
  const bool coloured = wants_colour();
  if (coloured) os::write_in(ink, stderr, level);
  // A file may name others in any code page, and a Windows console takes only Unicode.
  show(fmt::format("{}: {}\n", coloured ? "" : level, readable(message)));
}

std::string describe_time_left(std::optional<double> left) {
  if (!left) return "";
  const long seconds = std::lround(std::ceil(*left));
  const long minutes = (seconds + 30) / 60;
  return seconds < 120   ? fmt::format(", {} s left", seconds)
         : minutes < 120 ? fmt::format(", {} min left", minutes)
                         : fmt::format(", {} h {} min left", minutes / 60, minutes % 60);
}

}  // namespace

void log_error(std::string_view message) { log(os::Ink::red, "error", message); }

void Console::note(std::string_view message) {
  clear_bar();
  log(os::Ink::green, "info", message);
}

void Console::warn(std::string_view message) {
  clear_bar();
  log(os::Ink::yellow, "warning", message);
}

void Console::progress(std::string_view stage, double /*fraction*/) { stage_ = stage; }

void Console::estimate(double fraction, std::optional<double> seconds_left) {
  const Clock::time_point now = Clock::now();
  if (on_terminal_ ? stage_ == stage_shown_ && now - last_shown_ < 100ms : now - last_shown_ < 2s) return;
  last_shown_ = now;
  stage_shown_ = stage_;
  const int percent = static_cast<int>(100 * fraction);
  const std::string rest = fmt::format("{} ({})", describe_time_left(seconds_left), stage_);
  if (!on_terminal_) return note(fmt::format("{} %{}", percent, rest));
  show_bar(fmt::format("[{:<{}}] {:2} %{}", std::string(percent * bar_width / 100, '#'), bar_width, percent, rest));
}

// With spaces and carriage returns alone, which every console knows.
void Console::show_bar(std::string bar) {
  if (bar.empty() && bar_length_ == 0) return;
  // A line that wraps cannot be drawn over.
  bar.resize(std::min<std::size_t>(bar.size(), os::terminal_width(stderr).value_or(1) - 1));
  show(fmt::format("\r{:<{}}{}", bar, std::max(bar_length_, bar.size()), bar.empty() ? "\r" : ""));
  bar_length_ = bar.size();
}

}  // namespace lightkiln::cli
