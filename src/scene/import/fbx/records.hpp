// The tree of records in a binary or text FBX file.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace lightkiln {

struct FbxValue {
  std::string_view text;
  double number = 0;
  std::int64_t id = 0;  ///< The number, if it is whole; a double cannot hold every one.
};

/// A node of the tree that an FBX file is, whether text or binary.
struct FbxRecord {
  std::string_view name;
  std::vector<FbxValue> values;
  std::vector<FbxRecord> children;

  /// Both give an empty one if there is none.
  [[nodiscard]] const FbxRecord& child(std::string_view wanted) const;
  [[nodiscard]] FbxValue value(std::size_t index) const { return index < values.size() ? values[index] : FbxValue(); }
};

bool is_binary_fbx(std::string_view file);

/// The file's records as the children of one. They point into `file`. Arrays are skipped.
FbxRecord read_fbx_records(std::string_view file);

}  // namespace lightkiln
