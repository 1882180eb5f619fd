#include "system/files.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "system/code_pages.hpp"
#include "system/windows/win32.hpp"

namespace lightkiln::os {

namespace fs = std::filesystem;

namespace {

constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

using Handle = std::unique_ptr<void, decltype(&CloseHandle)>;

/// Null if it fails.
Handle open_handle(const fs::path& path, DWORD access, DWORD sharing, DWORD creation, DWORD flags) {
  HANDLE handle = CreateFileW(path.c_str(), access, sharing, nullptr, creation, flags, nullptr);
  return {handle == INVALID_HANDLE_VALUE ? nullptr : handle, CloseHandle};
}

std::error_code last_error() { return {static_cast<int>(GetLastError()), std::system_category()}; }

/// From a function that gives the length that it wrote, or the larger one that it needs, or 0.
std::wstring ask_for_text(const auto& ask) {
  std::wstring text(MAX_PATH, L'\0');
  for (std::size_t room = 0; text.size() > room;) {
    room = text.size();
    text.resize(ask(text.data(), static_cast<DWORD>(room)));
  }
  return text;
}

/// Tries for two seconds, for as long as the failure could be another program's having the file open.
std::error_code with_patience(const auto& succeeds) {
  for (DWORD milliseconds = 1; !succeeds(); milliseconds *= 2) {
    const std::error_code error = last_error();
    const bool may_pass = error.value() == ERROR_SHARING_VIOLATION || error.value() == ERROR_ACCESS_DENIED ||
                          error.value() == ERROR_DIR_NOT_EMPTY;
    if (!may_pass || milliseconds > 1024) return error;
    Sleep(milliseconds);
  }
  return {};
}

bool has_attribute(const fs::path& path, DWORD attribute) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  return attributes != INVALID_FILE_ATTRIBUTES && (attributes & attribute) != 0;
}

}  // namespace

bool can_name_file(std::string_view name) {
  return name.find('\0') == std::string_view::npos && from_code_page(name, utf8_code_page);
}

fs::path absolute_path(const fs::path& path) {
  const std::wstring full =
      ask_for_text([&](wchar_t* text, DWORD room) { return GetFullPathNameW(path.c_str(), room, text, nullptr); });
  return full.empty() ? path : fs::path(full);
}

std::optional<fs::path> real_path(const fs::path& path) {
  const Handle handle = open_handle(path, 0, share_all, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
  if (!handle || GetFileType(handle.get()) != FILE_TYPE_DISK) return std::nullopt;
  const std::wstring real =
      ask_for_text([&](wchar_t* text, DWORD room) { return GetFinalPathNameByHandleW(handle.get(), text, room, 0); });
  if (constexpr std::wstring_view share = LR"(\\?\UNC\)"; real.starts_with(share))
    return LR"(\\)" + real.substr(share.size());
  if (constexpr std::wstring_view drive = LR"(\\?\)"; real.starts_with(drive)) return real.substr(drive.size());
  // Some virtual drives cannot say.
  return absolute_path(path);
}

bool is_link(const fs::path& path) {
  // Files that a cloud drive keeps are reparse points too, but stand for no other name.
  const Handle handle =
      open_handle(path, 0, share_all, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS | FILE_FLAG_OPEN_REPARSE_POINT);
  FILE_ATTRIBUTE_TAG_INFO tag{};
  return handle && GetFileInformationByHandleEx(handle.get(), FileAttributeTagInfo, &tag, sizeof tag) != 0 &&
         (tag.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 && IsReparseTagNameSurrogate(tag.ReparseTag) != 0;
}

bool is_pipe_or_device(const fs::path& path) { return absolute_path(path).native().starts_with(LR"(\\.\)"); }

std::vector<std::string> names_matching(const fs::path& pattern) {
  std::vector<std::string> names;
  WIN32_FIND_DATAW entry;
  HANDLE search = FindFirstFileW(pattern.c_str(), &entry);
  if (search == INVALID_HANDLE_VALUE) return names;
  do {
    if (std::string name = to_utf8(entry.cFileName); name != "." && name != "..") names.push_back(std::move(name));
  } while (FindNextFileW(search, &entry) != 0);
  FindClose(search);
  return names;
}

std::vector<std::string> names_in(const fs::path& folder) { return names_matching(folder / "*"); }

fs::path user_cache_folder() {
  return ask_for_text([](wchar_t* text, DWORD room) { return GetEnvironmentVariableW(L"LOCALAPPDATA", text, room); });
}

std::error_code write_pieces(const fs::path& file, std::span<const std::span<const std::byte>> pieces, bool durable) {
  // Network shares refuse larger writes.
  constexpr std::size_t most_at_once = std::size_t{16} << 20U;
  const Handle handle = open_handle(file, GENERIC_WRITE, share_all, CREATE_ALWAYS, FILE_ATTRIBUTE_NORMAL);
  if (!handle) return last_error();
  for (std::span<const std::byte> bytes : pieces) {
    for (DWORD written = 0; !bytes.empty(); bytes = bytes.subspan(written)) {
      const auto size = static_cast<DWORD>(std::min(bytes.size(), most_at_once));
      if (WriteFile(handle.get(), bytes.data(), size, &written, nullptr) == 0) return last_error();
    }
  }
  return durable && FlushFileBuffers(handle.get()) == 0 ? last_error() : std::error_code();
}

Hold hold_on(const fs::path& file) {
  if (has_attribute(file, FILE_ATTRIBUTE_READONLY)) return Hold::read_only;
  const std::error_code error =
      with_patience([&] { return open_handle(file, DELETE, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS) != nullptr; });
  return error.value() == ERROR_SHARING_VIOLATION ? Hold::open_elsewhere : Hold::none;
}

std::error_code move_over(const fs::path& from, const fs::path& to) {
  const DWORD flags = has_attribute(from, FILE_ATTRIBUTE_DIRECTORY) ? 0 : MOVEFILE_REPLACE_EXISTING;
  return with_patience([&] { return MoveFileExW(from.c_str(), to.c_str(), flags) != 0; });
}

std::error_code remove_tree(const fs::path& path) {
  if (GetFileAttributesW(path.c_str()) == INVALID_FILE_ATTRIBUTES) return {};
  if (!has_attribute(path, FILE_ATTRIBUTE_DIRECTORY))
    return with_patience([&] { return DeleteFileW(path.c_str()) != 0; });
  for (const std::string& name : is_link(path) ? std::vector<std::string>() : names_in(path)) {
    if (const std::error_code error = remove_tree(path / name)) return error;
  }
  return with_patience([&] { return RemoveDirectoryW(path.c_str()) != 0; });
}

std::error_code FolderLock::take(const fs::path& folder) {
  // A folder cannot be locked, so a file that nobody else can open stands for it. One that a power cut left is reused.
  Handle lock = open_handle(folder / ".lightkiln-lock", GENERIC_WRITE, 0, OPEN_ALWAYS,
                            FILE_ATTRIBUTE_HIDDEN | FILE_FLAG_DELETE_ON_CLOSE);
  if (!lock) {
    return GetLastError() == ERROR_SHARING_VIOLATION ? std::make_error_code(std::errc::device_or_resource_busy)
                                                     : last_error();
  }
  handle_ = reinterpret_cast<std::intptr_t>(lock.release());
  return {};
}

void FolderLock::release() noexcept {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a handle is no address.
  if (is_held()) CloseHandle(reinterpret_cast<HANDLE>(std::exchange(handle_, no_handle)));
}

FileStamp stamp_of(const std::filesystem::path& file) {
  // Windows counts tenths of microseconds from 1601.
  using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;
  constexpr std::chrono::seconds before_1970(11'644'473'600);
  const auto joined = [](DWORD high, DWORD low) { return std::uint64_t{high} << 32U | low; };
  WIN32_FILE_ATTRIBUTE_DATA data{};
  if (GetFileAttributesExW(file.c_str(), GetFileExInfoStandard, &data) == 0) return {};
  const Ticks written(
      static_cast<std::int64_t>(joined(data.ftLastWriteTime.dwHighDateTime, data.ftLastWriteTime.dwLowDateTime)));
  return {std::chrono::system_clock::time_point(
              std::chrono::duration_cast<std::chrono::system_clock::duration>(written - before_1970)),
          joined(data.nFileSizeHigh, data.nFileSizeLow)};
}

}  // namespace lightkiln::os
