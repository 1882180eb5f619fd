#include "output/bake_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <fstream>

#include "output/manifest.hpp"

namespace lightkiln {
namespace {

namespace fs = std::filesystem;

/// Files being written. Whatever a killed bake left here is rubbish.
constexpr const char* staging_name = ".lightkiln-staging";
/// The same folder once it is whole. Whatever a killed bake left here is moved in by the next.
constexpr const char* ready_name = ".lightkiln-ready";

[[noreturn]] void fail(const fs::path& path, std::string_view cause, std::string_view remedy) {
  throw Error(Failure::output, fmt::format("{}: {}; {}", path.string(), cause, remedy));
}

[[noreturn]] void fail_writing(const fs::path& path, const std::error_code& error) {
  fail(path, "cannot write here: " + error.message(),
       "check the path, its permissions and the free space, or choose another -o");
}

/// The files of the bake in `folder`, if there is one. A name that leads anywhere else is not ours.
std::set<std::string> files_of_bake(const fs::path& folder) {
  std::set<std::string> names;
  try {
    for (const std::string& name : read_manifest(folder).files()) {
      if (name.find('/') == std::string::npos && !name.starts_with('.') && !name.empty()) names.insert(name);
    }
    names.insert(manifest_name);
  } catch (const Error&) {
    names.clear();
  }
  return names;
}

}  // namespace

BakeFolder::BakeFolder(fs::path folder, fs::path input) : folder_(std::move(folder)), input_(std::move(input)) {
  try {
    open();
  } catch (const fs::filesystem_error& error) {
    close();
    fail_writing(folder_, error.code());
  } catch (...) {
    close();
    throw;
  }
}

BakeFolder::~BakeFolder() { close(); }

void BakeFolder::open() {
  for (fs::path missing = folder_; !missing.empty() && !fs::exists(missing); missing = missing.parent_path())
    created_.push_back(missing);
  fs::create_directories(folder_);
  descriptor_ = ::open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor_ < 0) fail_writing(folder_, {errno, std::generic_category()});
  // Some network file systems have no locks, which is no reason to refuse them.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    created_.clear();
    fail(folder_, "another bake is writing here", "wait for it, or choose another -o");
  }
  locked_ = true;
  if (fs::exists(folder_ / ready_name)) move_ready_files();
  earlier_files_ = files_of_bake(folder_);
  for (const std::string& name : earlier_files_) check_replaceable(name);
  for (const char* name : {manifest_name, scene_name, "lightmap_0.exr", "lightmap_0.png"}) check_replaceable(name);
  fs::remove_all(folder_ / staging_name);
  fs::create_directory(folder_ / staging_name);
}

void BakeFolder::close() noexcept {
  std::error_code ignored;
  if (locked_) fs::remove_all(folder_ / staging_name, ignored);
  // Only an empty folder can go.
  for (const fs::path& folder : created_) fs::remove(folder, ignored);
  if (descriptor_ >= 0) ::close(descriptor_);
}

void BakeFolder::check_replaceable(const std::string& name) const {
  const fs::path file = folder_ / name;
  std::error_code absent;
  if (fs::equivalent(file, input_, absent)) fail(file, "the bake would replace its own input", "choose another -o");
  if (!earlier_files_.contains(name) && fs::exists(fs::symlink_status(file, absent))) {
    fail(file, "the bake would replace this file, which no readable manifest here names",
         "move or delete it, or choose another -o");
  }
}

void BakeFolder::write(const std::string& name, std::span<const std::byte> bytes) const {
  check_replaceable(name);
  std::ofstream file(folder_ / staging_name / name, std::ios::binary);
  file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
  file.close();
  if (!file) fail_writing(folder_ / name, {errno, std::generic_category()});
}

void BakeFolder::commit(const std::string& manifest) try {
  write(manifest_name, std::as_bytes(std::span(manifest)));
  fs::rename(folder_ / staging_name, folder_ / ready_name);
  move_ready_files();
} catch (const fs::filesystem_error& error) {
  fail_writing(folder_, error.code());
}

void BakeFolder::move_ready_files() const {
  const fs::path ready = folder_ / ready_name;
  if (const std::set<std::string> fresh = files_of_bake(ready); !fresh.empty()) {
    for (const std::string& name : files_of_bake(folder_)) {
      if (!fresh.contains(name)) fs::remove(folder_ / name);
    }
    // With no manifest meanwhile, nobody takes a mix of two bakes for one.
    fs::remove(folder_ / manifest_name);
    for (const std::string& name : fresh) {
      if (name != manifest_name && fs::exists(ready / name)) fs::rename(ready / name, folder_ / name);
    }
    fs::rename(ready / manifest_name, folder_ / manifest_name);
  }
  fs::remove_all(ready);
}

}  // namespace lightkiln
