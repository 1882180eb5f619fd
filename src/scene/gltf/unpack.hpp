// The three ways in which glTF data is smaller in the file than in memory.
#pragma once

#include <cstdint>

#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "scene/gltf/document.hpp"

namespace lightkiln {

/// Keeps a small file from claiming any amount of memory.
class UnpackBudget {
 public:
  void spend(std::uint64_t bytes) {
    spent_ += bytes;
    check_limit(spent_, scene_limits::unpacked_bytes, "bytes of unpacked geometry", "simplify or split the scene");
  }

 private:
  std::uint64_t spent_ = 0;
};

/// The contents of a buffer view whose EXT_meshopt_compression is `description`.
SharedBytes decode_meshopt(const Json& description, const SharedBytes& compressed, UnpackBudget& budget);

/// Gives each KHR_draco_mesh_compression primitive plain accessors. Its old ones are left unused.
void decode_draco(Document& document, UnpackBudget& budget);

/// Gives a view of its own to each accessor that is sparse, or all zeros for want of a view.
void make_accessors_dense(Document& document, UnpackBudget& budget);

}  // namespace lightkiln
