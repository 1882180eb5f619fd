// The files of the viewer's page, which are built in.
#pragma once

#include <optional>
#include <string_view>

namespace lightkiln::cli {

/// By its path under web/.
std::optional<std::string_view> find_viewer_file(std::string_view name);

}  // namespace lightkiln::cli
