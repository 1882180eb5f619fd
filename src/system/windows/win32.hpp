// Windows' own headers, in the order that they need, and what the files here share.
#pragma once

// clang-format off
#include <winsock2.h>
#include <windows.h>
#include <psapi.h>
#include <shellapi.h>
#include <winternl.h>
// clang-format on

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace lightkiln::os {

inline std::string to_utf8(std::wstring_view wide) {
  std::string text(3 * wide.size(), '\0');
  text.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()), text.data(),
                                  static_cast<int>(text.size()), nullptr, nullptr));
  return text;
}

/// Of the files that fit the wildcards in a path's last part.
std::vector<std::string> names_matching(const std::filesystem::path& pattern);

}  // namespace lightkiln::os
