#include "output/bake_folder.hpp"

#include <fmt/core.h>

#include <tuple>

#include "output/write_file.hpp"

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

void remove_or_fail(const fs::path& path) {
  if (const std::error_code error = os::remove_tree(path)) fail_writing(path, error);
}

void move_or_fail(const fs::path& from, const fs::path& to) {
  if (const std::error_code error = os::move_over(from, to)) fail_writing(to, error);
}

std::optional<StoredBake> bake_in(const fs::path& folder) try { return StoredBake(folder); } catch (const Error&) {
  return std::nullopt;
}

std::set<std::string> files_of(const std::optional<StoredBake>& bake) {
  if (!bake) return {};
  std::set<std::string> names = bake->files();
  names.insert(manifest_name);
  return names;
}

}  // namespace

BakeFolder::BakeFolder(fs::path folder, fs::path input) : folder_(std::move(folder)), inputs_{std::move(input)} {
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
  for (fs::path missing = folder_; missing.has_relative_path() && !fs::exists(missing); missing = missing.parent_path())
    created_.push_back(missing);
  fs::create_directories(folder_);
  const std::error_code error = lock_.take(folder_);
  if (error == std::errc::device_or_resource_busy) {
    created_.clear();
    fail(folder_, "another bake is writing here", "wait for it, or choose another -o");
  }
  if (error) fail_writing(folder_, error);
  if (fs::exists(folder_ / ready_name)) move_ready_files();
  start_staging();
}

void BakeFolder::start_staging() {
  contents_.clear();
  earlier_ = bake_in(folder_);
  earlier_files_ = files_of(earlier_);
  for (const std::string& name : earlier_files_) check_replaceable(name);
  for (const char* name : {manifest_name, scene_name, "lightmap_0.exr", "lightmap_0.png"}) check_replaceable(name);
  remove_or_fail(folder_ / staging_name);
  fs::create_directory(folder_ / staging_name);
}

void BakeFolder::close() noexcept {
  // The next bake removes what this leaves.
  if (lock_.is_held()) std::ignore = os::remove_tree(folder_ / staging_name);
  lock_.release();
  // Only an empty folder can go.
  std::error_code ignored;
  for (const fs::path& folder : created_) fs::remove(folder, ignored);
}

void BakeFolder::check_replaceable(const std::string& name) const {
  const fs::path file = folder_ / name;
  std::error_code absent;
  if (!fs::exists(fs::symlink_status(file, absent))) return;
  for (const fs::path& input : inputs_) {
    if (fs::equivalent(file, input, absent)) fail(file, "the bake would replace its own input", "choose another -o");
  }
  if (!earlier_files_.contains(name)) {
    fail(file, "the bake would replace this file, which no readable manifest here names",
         "move or delete it, or choose another -o");
  }
}

void BakeFolder::protect(const std::set<fs::path>& inputs) {
  inputs_.insert(inputs.begin(), inputs.end());
  for (const std::string& name : earlier_files_) check_replaceable(name);
}

std::string BakeFolder::write(const std::string& name, std::span<const std::byte> bytes) {
  check_replaceable(name);
  // Where there is a bake to lose, a power cut must not swap it for files that never reached the disk.
  write_file(folder_ / staging_name / name, bytes, earlier_.has_value());
  OrderedJson content = describe_content(bytes);
  const std::lock_guard lock(mutex_);
  contents_[name] = std::move(content);
  return name;
}

void BakeFolder::keep(const std::string& name) {
  if (earlier_) contents_.try_emplace(name, earlier_->manifest.at("contents").at(name));
}

void BakeFolder::spare_same_files() {
  if (!earlier_) return;
  for (const auto& [name, content] : contents_) {
    if (earlier_->manifest.at("contents").value(name, OrderedJson()) == content && earlier_->is_intact(name))
      remove_or_fail(folder_ / staging_name / name);
  }
}

StoredBake BakeFolder::staged(OrderedJson manifest) const { return {folder_ / staging_name, std::move(manifest)}; }

StoredBake BakeFolder::commit(OrderedJson manifest) try {
  manifest["contents"] = contents_;
  const std::string text = to_text(manifest) + "\n";
  write(manifest_name, std::as_bytes(std::span(text)));
  move_or_fail(folder_ / staging_name, folder_ / ready_name);
  move_ready_files();
  start_staging();
  return {folder_, std::move(manifest)};
} catch (const fs::filesystem_error& error) {
  fail_writing(folder_, error.code());
}

void BakeFolder::move_ready_files() const {
  const fs::path ready = folder_ / ready_name;
  if (const std::set<std::string> fresh = files_of(bake_in(ready)); !fresh.empty()) {
    const std::set<std::string> earlier = files_of(bake_in(folder_));
    // Before anything changes, so that the earlier bake stays whole, and the new one waits for the next run.
    for (const std::string& name : earlier) {
      if (!fresh.contains(name) || fs::exists(ready / name)) check_not_held(folder_ / name);
    }
    for (const std::string& name : earlier) {
      if (!fresh.contains(name)) fs::remove(folder_ / name);
    }
    // With no manifest meanwhile, nobody takes a mix of two bakes for one.
    remove_or_fail(folder_ / manifest_name);
    for (const std::string& name : fresh) {
      if (name != manifest_name && fs::exists(ready / name)) move_or_fail(ready / name, folder_ / name);
    }
    move_or_fail(ready / manifest_name, folder_ / manifest_name);
  }
  remove_or_fail(ready);
}

}  // namespace lightkiln
