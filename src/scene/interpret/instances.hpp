// Lists the instances that a document's nodes place, and the meshes that they need.
#pragma once

#include <vector>

#include "scene/gltf/document.hpp"
#include "scene/interpret/nodes.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Where a Mesh comes from.
struct MeshSource {
  std::string name;
  const Json* primitive = nullptr;  ///< In the document.
  std::uint32_t node = 0;           ///< One that shows it. Nodes that pose a primitive differently do not share a Mesh.
  std::size_t vertex_count = 0;
};

struct InstanceList {
  std::vector<Instance> instances;
  std::vector<MeshSource> meshes;  ///< What Instance::mesh indexes.
};

/// An instance for each primitive with triangles on each shown node. Refuses a scene past the limits on geometry.
/// `sides` is for the nodes that have no setting of their own.
InstanceList list_instances(const Document& document, const Hierarchy& hierarchy, Sides sides, Observer& observer);

}  // namespace lightkiln
