// A bake's summary, into and out of its manifest.
#pragma once

#include "output/manifest.hpp"

namespace lightkiln {

/// Writes the settings, the device, the counts, the times and the warnings.
void record_summary(const Summary& summary, OrderedJson& manifest);

Summary summary_of(const StoredBake& bake);

/// For `--json`.
std::string summary_as_json(const Summary& summary);

}  // namespace lightkiln
