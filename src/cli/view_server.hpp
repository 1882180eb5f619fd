// Serves one bake and the page that shows it, on loopback.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "lightkiln/observer.hpp"

namespace lightkiln::cli {

/// Until the observer cancels. A `port` of 0 is any that is free. Throws Error for a folder that holds no whole bake,
/// and for a port that is taken.
void serve_view(const std::filesystem::path& folder, int port,
                const std::function<void(const std::string& url)>& on_ready, Observer& observer);

}  // namespace lightkiln::cli
