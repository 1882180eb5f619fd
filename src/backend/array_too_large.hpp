// The failure of a bake whose texels or probes are too many for one of a device's buffers.
#pragma once

#include "lightkiln/error.hpp"

namespace lightkiln {

/// No option of the device helps against it, and every device of one kind meets it alike.
class ArrayTooLarge final : public Error {
 public:
  explicit ArrayTooLarge(const std::string& message) : Error(Failure::device, message) {}
};

}  // namespace lightkiln
