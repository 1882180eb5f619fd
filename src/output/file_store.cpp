#include "output/file_store.hpp"

#include "core/input_file.hpp"
#include "core/limits.hpp"
#include "lightkiln/error.hpp"
#include "output/write_file.hpp"
#include "system/files.hpp"

namespace lightkiln {

namespace fs = std::filesystem;

Bytes seal(std::span<const std::byte> bytes) {
  Writer file;
  file.bytes.reserve(bytes.size() + sizeof(Key));
  file.take(bytes);
  file(checksum(bytes));
  return std::move(file.bytes);
}

std::optional<SharedBytes> unseal(const fs::path& file) try {
  if (std::error_code absent; !fs::exists(file, absent)) return std::nullopt;
  const SharedBytes sealed = read_input_file(file, "the file");
  if (sealed.size() < sizeof(Key)) return std::nullopt;
  const SharedBytes bytes = sealed.slice(0, sealed.size() - sizeof(Key));
  return checksum(bytes.span()) == load_unaligned<Key>(sealed.data() + bytes.size()) ? std::optional(bytes)
                                                                                     : std::nullopt;
} catch (const Error&) {
  return std::nullopt;
}

fs::path FileStore::path_of(const Key& key) { return folder_ / *used_.insert(prefix_ + key.hex()).first; }

std::optional<SharedBytes> FileStore::load_bytes(const Key& key) { return unseal(path_of(key)); }

void FileStore::save_bytes(const Key& key, std::span<const std::byte> bytes) {
  if (bytes.size() + sizeof(Key) > scene_limits::file_bytes) return;
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) fail_writing(folder_, error);
  const Key sum = checksum(bytes);
  replace_file(path_of(key), bytes, std::as_bytes(std::span(&sum, 1)));
}

void FileStore::discard(const Key& key) {
  std::error_code ignored;
  fs::remove(path_of(key), ignored);
}

void FileStore::remove(bool used, bool unused) const {
  const std::size_t length = prefix_.size() + Key().hex().size();
  for (const std::string& name : os::names_in(folder_)) {
    // With what a killed run was still writing.
    const bool is_ours =
        name.starts_with(prefix_) && (name.size() == length || (name.size() > length && name.ends_with(".part")));
    if (std::error_code ignored; is_ours && (used_.contains(name) ? used : unused)) fs::remove(folder_ / name, ignored);
  }
}

}  // namespace lightkiln
