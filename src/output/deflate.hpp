// Compresses the zlib streams that PNG and OpenEXR files hold.
#pragma once

#include "core/archive.hpp"

namespace lightkiln {

/// At the quickest level: on light, the others take several times as long to save a few hundredths.
Bytes zlib_stream(std::span<const std::byte> bytes);

}  // namespace lightkiln
