// This process: its memory, its environment, and what it starts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace lightkiln::os {

/// As "Linux".
std::string_view system_name();

/// Sets what belongs to a whole process, and so not to a library. The tool calls it first of all.
void prepare_process();

std::uint64_t physical_memory_bytes();
std::uint64_t peak_memory_bytes();
/// Asks for fresh memory to be mapped 2 MiB at a time. Faulting it in by 4 KiB can take longer than filling it.
void prefer_huge_pages(void* memory, std::size_t size);

/// Sets a variable of the environment, unless the user has.
void set_default_variable(const char* name, const std::string& value);

/// Does nothing where there is no desktop.
void open_in_browser(const std::string& url);

/// Lets a socket have a port that a server has just left, but none that one still has.
void keep_port_exclusive(std::uintptr_t socket);

}  // namespace lightkiln::os
