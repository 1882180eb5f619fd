// The HTML report of a bake.
#pragma once

#include "output/manifest.hpp"

namespace lightkiln {

/// One HTML page about the bake, which needs no other file.
std::string write_report(const StoredBake& bake, const std::string& title);

}  // namespace lightkiln
