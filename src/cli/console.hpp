// Logs and progress on standard error.
#pragma once

#include <chrono>
#include <string>

#include "lightkiln/observer.hpp"

namespace lightkiln::cli {

/// Sends the log to standard error.
void start_logging();
void log_error(std::string_view message);

/// Shows a run on standard error: a bar on a terminal, and a plain line now and then elsewhere. While it lives, Ctrl-C
/// or SIGTERM cancels the run, and a second one ends the process.
class Console final : public Observer {
 public:
  Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() override;

  void note(std::string_view message) override;
  void warn(std::string_view message) override;
  void progress(std::string_view stage, double fraction) override;
  bool cancelled() override;

 private:
  using Clock = std::chrono::steady_clock;

  void clear_bar();

  bool on_terminal_;
  bool bar_shown_ = false;
  std::string stage_;
  Clock::time_point stage_start_;
  Clock::time_point last_shown_ = Clock::now();
};

/// What `run` gives, once the console has cleared its bar.
template <class Run>
auto with_console(const Run& run) {
  Console console;
  return run(console);
}

}  // namespace lightkiln::cli
