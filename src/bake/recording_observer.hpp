// Keeps the warnings of a bake for its manifest.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "lightkiln/error.hpp"
#include "lightkiln/observer.hpp"

namespace lightkiln {

/// Passes calls on one at a time and each message once, and keeps the warnings.
class RecordingObserver final : public Observer {
 public:
  explicit RecordingObserver(Observer& user) : user_(user) {}

  void note(std::string_view message) override {
    const std::lock_guard lock(mutex_);
    if (told_.emplace(message).second) user_.note(message);
  }
  void warn(std::string_view message) override {
    const std::lock_guard lock(mutex_);
    if (!told_.emplace(message).second) return;
    warnings.emplace_back(message);
    user_.warn(message);
  }
  void progress(std::string_view stage, double fraction) override {
    const std::lock_guard lock(mutex_);
    user_.progress(stage, fraction);
  }
  void estimate(double fraction, std::optional<double> seconds_left) override {
    const std::lock_guard lock(mutex_);
    user_.estimate(fraction, seconds_left);
  }
  bool cancelled() override {
    const std::lock_guard lock(mutex_);
    return user_.cancelled();
  }

  void refuse_warnings_if(bool strict) const {
    if (!strict || warnings.empty()) return;
    throw Error(Failure::quality_gate,
                fmt::format("--strict allows no warnings, so nothing is written; there are {}, and the first is: {}",
                            warnings.size(), warnings[0]));
  }

  std::vector<std::string> warnings;

 private:
  Observer& user_;
  std::set<std::string, std::less<>> told_;
  std::mutex mutex_;
};

}  // namespace lightkiln
