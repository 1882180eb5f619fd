#include "system/terminal.hpp"

#include <algorithm>
#include <array>
#include <atomic>

#include "system/windows/win32.hpp"

namespace lightkiln::os {
namespace {

std::atomic<bool> was_interrupted = false;

BOOL WINAPI on_interrupt(DWORD event) {
  return (event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT) && !was_interrupted.exchange(true) ? TRUE : FALSE;
}

HANDLE handle_of(std::FILE* stream) { return GetStdHandle(stream == stdout ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE); }

}  // namespace

std::optional<int> terminal_width(std::FILE* stream) {
  CONSOLE_SCREEN_BUFFER_INFO screen;
  if (GetConsoleScreenBufferInfo(handle_of(stream), &screen) == 0) return std::nullopt;
  return screen.srWindow.Right - screen.srWindow.Left + 1;
}

// Not by escape codes, which the older console shows as they are.
void write_in(Ink ink, std::FILE* stream, std::string_view text) {
  constexpr std::array<WORD, 3> colours{FOREGROUND_RED, FOREGROUND_GREEN, FOREGROUND_RED | FOREGROUND_GREEN};
  constexpr WORD background = 0xFFF0;
  HANDLE console = handle_of(stream);
  CONSOLE_SCREEN_BUFFER_INFO before{};
  GetConsoleScreenBufferInfo(console, &before);
  SetConsoleTextAttribute(
      console, (before.wAttributes & background) | FOREGROUND_INTENSITY | colours.at(static_cast<std::size_t>(ink)));
  DWORD written = 0;
  WriteConsoleA(console, text.data(), static_cast<DWORD>(text.size()), &written, nullptr);
  SetConsoleTextAttribute(console, before.wAttributes);
}

std::vector<std::string> expand_wildcards(const std::string& argument) {
  const std::string folder = argument.substr(0, argument.find_last_of("\\/:") + 1);
  if (argument.find_first_of("*?", folder.size()) == std::string::npos) return {argument};
  std::vector<std::string> paths = names_matching(argument);
  for (std::string& path : paths) path.insert(0, folder);
  std::ranges::sort(paths);
  return paths.empty() ? std::vector{argument} : paths;
}

InterruptWatch::InterruptWatch() { SetConsoleCtrlHandler(on_interrupt, TRUE); }

InterruptWatch::~InterruptWatch() { SetConsoleCtrlHandler(on_interrupt, FALSE); }

bool InterruptWatch::interrupted() { return was_interrupted; }

}  // namespace lightkiln::os
