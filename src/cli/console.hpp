// Logs and progress on standard error.
#pragma once

#include <chrono>
#include <string>

#include "lightkiln/observer.hpp"
#include "system/terminal.hpp"

namespace lightkiln::cli {

void log_error(std::string_view message);

/// Shows a run on standard error: a bar on a terminal, and a plain line now and then elsewhere. While it lives, Ctrl-C
/// or SIGTERM cancels the run, and a second one ends the process.
class Console final : public Observer {
 public:
  Console() = default;
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() override { clear_bar(); }

  void clear_bar() { show_bar(""); }

  void note(std::string_view message) override;
  void warn(std::string_view message) override;
  void progress(std::string_view stage, double fraction) override;
  void estimate(double fraction, std::optional<double> seconds_left) override;
  bool cancelled() override { return os::InterruptWatch::interrupted(); }

 private:
  using Clock = std::chrono::steady_clock;

  /// Over the one before; an empty one clears the line.
  void show_bar(std::string bar);

  os::InterruptWatch interrupts_;
  bool on_terminal_ = os::terminal_width(stderr).has_value();
  std::size_t bar_length_ = 0;
  std::string stage_;
  std::string stage_shown_;
  Clock::time_point last_shown_ = Clock::now();
};

/// What `run` gives, once the console has cleared its bar.
template <class Run>
auto with_console(const Run& run) {
  Console console;
  return run(console);
}

}  // namespace lightkiln::cli
