#pragma once

#include <cstddef>
#include <filesystem>
#include <set>
#include <span>
#include <string>
#include <vector>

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

  /// May be called from several threads.
  void write(const std::string& name, std::span<const std::byte> bytes) const;
  /// Puts the new files in place, the manifest last, and removes those of the earlier bake.
  void commit(const std::string& manifest);

 private:
  void open();
  void close() noexcept;
  void check_replaceable(const std::string& name) const;
  void move_ready_files() const;

  std::filesystem::path folder_;
  std::filesystem::path input_;
  std::vector<std::filesystem::path> created_;  ///< Folders that were not there before, innermost first.
  std::set<std::string> earlier_files_;
  int descriptor_ = -1;
  bool locked_ = false;
};

}  // namespace lightkiln
