// The terminal or console, its shell and its Ctrl-C.
#pragma once

#include <cstdint>
#include <cstdio>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lightkiln::os {

/// The columns of the terminal that stdout or stderr goes to, or nothing for a file or a pipe.
std::optional<int> terminal_width(std::FILE* stream);

enum class Ink : std::uint8_t { red, green, yellow };
/// For a terminal, and for ASCII.
void write_in(Ink ink, std::FILE* stream, std::string_view text);

/// The paths that an argument stands for. Windows' shells leave a last part such as `part-*` to the program.
std::vector<std::string> expand_wildcards(const std::string& argument);

/// While it lives, Ctrl-C or a request to terminate is only noted, and a second one ends the process.
class InterruptWatch {
 public:
  InterruptWatch();
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  ~InterruptWatch();

  [[nodiscard]] static bool interrupted();
};

}  // namespace lightkiln::os
