#include "cli/viewer_files.hpp"

#include <map>

namespace lightkiln::cli {

std::optional<std::string_view> find_viewer_file(std::string_view name) {
  static const std::map<std::string_view, std::string_view> files{
#include "viewer_files.inc"
  };
  const auto found = files.find(name);
  return found == files.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace lightkiln::cli
