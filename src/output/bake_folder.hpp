// The output folder, in which a new bake replaces the old whole or not at all.
#pragma once

#include <cstddef>
#include <filesystem>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "output/manifest.hpp"
#include "system/files.hpp"

namespace lightkiln {

/// The output folder, locked against other bakes. New files wait in a hidden folder inside it until all are written, so
/// a bake that fails leaves the one before it whole. Everything here throws Failure::output.
class BakeFolder {
 public:
  /// Fails at once if the folder cannot be written, or if a bake would replace `input` or someone else's file.
  BakeFolder(std::filesystem::path folder, std::filesystem::path input);
  BakeFolder(const BakeFolder&) = delete;
  BakeFolder& operator=(const BakeFolder&) = delete;
  ~BakeFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return folder_; }
  /// The bake that was there, if its manifest can be read.
  [[nodiscard]] const std::optional<StoredBake>& earlier() const { return earlier_; }
  /// Refuses a bake that would replace or remove any of these.
  void protect(const std::set<std::filesystem::path>& inputs);

  /// Returns `name`. May be called from several threads.
  std::string write(const std::string& name, std::span<const std::byte> bytes);
  /// Carries a file of the earlier bake over.
  void keep(const std::string& name);
  /// Leaves alone the files that are already there with the bytes that were written, and so their dates too.
  void spare_same_files();
  /// The new files as they stand, with this manifest.
  [[nodiscard]] StoredBake staged(OrderedJson manifest) const;
  /// Puts the new files in place, the manifest last, and removes those of the earlier bake. Adds "contents". Another
  /// bake may then be written.
  StoredBake commit(OrderedJson manifest);

 private:
  void open();
  void start_staging();
  void close() noexcept;
  void check_replaceable(const std::string& name) const;
  void move_ready_files() const;

  std::filesystem::path folder_;
  std::set<std::filesystem::path> inputs_;
  std::vector<std::filesystem::path> created_;  ///< Folders that were not there before, innermost first.
  std::set<std::string> earlier_files_;
  std::optional<StoredBake> earlier_;
  std::mutex mutex_;
  std::map<std::string, OrderedJson> contents_;
  os::FolderLock lock_;
};

}  // namespace lightkiln
