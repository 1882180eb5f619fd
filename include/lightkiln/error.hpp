// The one exception that lightkiln throws, and its kinds.
#pragma once

#include <stdexcept>
#include <string>

#include "lightkiln/export.hpp"

namespace lightkiln {

/// Why a run failed. The values are the command line's exit statuses.
enum class Failure {
  bug = 1,
  usage = 2,
  input = 3,
  device = 4,
  output = 5,
  quality_gate = 6,
  cancelled = 130,
};

/// Everything the library throws on purpose. The message names the file, the cause and the remedy.
class LIGHTKILN_API Error : public std::runtime_error {
 public:
  Error(Failure failure, const std::string& message) : std::runtime_error(message), failure_(failure) {}

  [[nodiscard]] Failure failure() const noexcept { return failure_; }

 private:
  Failure failure_;
};

}  // namespace lightkiln
