// Windows' own headers, in the order that they need, and its UTF-16.
#pragma once

// clang-format off
#include <winsock2.h>
#include <windows.h>
#include <psapi.h>
#include <shellapi.h>
#include <winternl.h>
// clang-format on

#include <string>
#include <string_view>

namespace lightkiln::os {

inline std::string to_utf8(std::wstring_view wide) {
  std::string text(3 * wide.size(), '\0');
  text.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()), text.data(),
                                  static_cast<int>(text.size()), nullptr, nullptr));
  return text;
}

}  // namespace lightkiln::os
