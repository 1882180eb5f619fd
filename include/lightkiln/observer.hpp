// How a caller hears of a run's progress and messages, and cancels it.
#pragma once

#include <optional>
#include <string_view>

#include "lightkiln/export.hpp"

namespace lightkiln {

/// Receives a run's messages and progress, and may cancel it. Calls never overlap, but may come from any thread.
/// The base class ignores everything.
class LIGHTKILN_API Observer {
 public:
  virtual ~Observer() = default;

  /// A decision that the user may want to know of.
  virtual void note(std::string_view /*message*/) {}
  /// Something in the input that could not be honoured.
  virtual void warn(std::string_view /*message*/) {}
  /// `fraction` of `stage` is done, from 0 to 1.
  virtual void progress(std::string_view /*stage*/, double /*fraction*/) {}
  /// Polled between steps; true ends the run with Failure::cancelled.
  virtual bool cancelled() { return false; }
  /// `fraction` of the whole run's time has passed, which never falls. `seconds_left` is empty until enough has been
  /// timed to say. It follows progress().
  virtual void estimate(double /*fraction*/, std::optional<double> /*seconds_left*/) {}
};

}  // namespace lightkiln
