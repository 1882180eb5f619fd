#include <ImathMatrixAlgo.h>
#include <fmt/core.h>

#include <bit>
#include <map>
#include <numbers>

#include "scene/files/text_encoding.hpp"
#include "scene/import/foreign_parts.hpp"

namespace lightkiln {
namespace {

using glm::dmat3;

std::array<double, 16> columns_of(const dmat4& matrix) { return std::bit_cast<std::array<double, 16>>(matrix); }

Json make_node(std::string_view name, const dmat4& matrix) {
  Json node;
  node["name"] = readable(name);
  if (matrix != dmat4(1)) node["matrix"] = columns_of(matrix);
  return node;
}

bool has_shear(const dmat3& m) {
  const auto slanted = [](const dvec3& a, const dvec3& b) {
    return std::abs(dot(a, b)) > 1e-5 * length(a) * length(b);
  };
  return slanted(m[0], m[1]) || slanted(m[1], m[2]) || slanted(m[2], m[0]);
}

/// A rotation after which `m` needs no shear: the V transposed of m = U S V^T.
dmat3 rotation_before_scale(const dmat3& m) {
  Imath::M33d u;
  Imath::M33d v;
  Imath::V3d scale;
  Imath::jacobiSVD(Imath::M33d(m[0][0], m[1][0], m[2][0], m[0][1], m[1][1], m[2][1], m[0][2], m[1][2], m[2][2]), u,
                   scale, v, std::numeric_limits<double>::epsilon(), true);
  return {v[0][0], v[0][1], v[0][2], v[1][0], v[1][1], v[1][2], v[2][0], v[2][1], v[2][2]};
}

/// A node at `position` whose -Z is `forward`, as glTF's lights and cameras need.
Json aimed_node(std::string_view name, const aiVector3D& position, aiVector3D forward, const aiVector3D& up) {
  const aiVector3D z = forward.SquareLength() > 0 ? -forward.Normalize() : aiVector3D(0, 0, 1);
  aiVector3D x = up ^ z;
  if (x.SquareLength() == 0) x = (std::abs(z.y) < 0.9F ? aiVector3D(0, 1, 0) : aiVector3D(1, 0, 0)) ^ z;
  const aiVector3D y = z ^ x.Normalize();
  return make_node(name, {x.x, x.y, x.z, 0, y.x, y.y, y.z, 0, z.x, z.y, z.z, 0, position.x, position.y, position.z, 1});
}

/// Null for a kind of light that glTF lacks.
Json convert_light(const aiLight& source) {
  Json light;
  if (source.mType == aiLightSource_DIRECTIONAL) light["type"] = "directional";
  if (source.mType == aiLightSource_POINT) light["type"] = "point";
  if (source.mType == aiLightSource_SPOT) {
    // assimp's angles span the whole cone.
    const float outer =
        std::clamp(source.mAngleOuterCone / 2, 1e-3F, std::nextafter(std::numbers::pi_v<float> / 2, 0.F));
    light["type"] = "spot";
    light["spot"]["outerConeAngle"] = outer;
    light["spot"]["innerConeAngle"] = std::clamp(source.mAngleInnerCone / 2, 0.F, std::nextafter(outer, 0.F));
  }
  if (light.is_null()) return light;
  const aiColor3D& color = source.mColorDiffuse;
  const float intensity = std::max({1.F, color.r, color.g, color.b});
  light["color"] = json_array(std::array{color.r / intensity, color.g / intensity, color.b / intensity});
  light["intensity"] = intensity;
  return light;
}

std::vector<bool> shown_or_above_shown(std::span<const ForeignNode> nodes) {
  std::vector<bool> result(nodes.size());
  for (std::size_t i = nodes.size(); i-- > 0;) {
    result[i] = !nodes[i].hidden ||
                std::ranges::any_of(nodes[i].children, [&](std::size_t child) -> bool { return result[child]; });
  }
  return result;
}

class NodeWriter {
 public:
  NodeWriter(Document& document, const aiScene& scene, Observer& observer)
      : document_(document), scene_(scene), observer_(observer) {}

  /// Nodes keep their indices, and those that glTF needs besides come after them.
  void add_tree(std::span<const ForeignNode> nodes) {
    document_.json["nodes"] = Json::array_t(nodes.size());
    const std::vector<bool> shows_any = shown_or_above_shown(nodes);
    document_.json["scenes"][0]["nodes"][0] = place(nodes[0], 0);
    document_.json["scene"] = 0;
    for (std::size_t index = 0; index < nodes.size(); ++index) {
      const ForeignNode& source = nodes[index];
      Json node = std::move(document_.json["nodes"][index]);
      for (const std::size_t child : source.children) append(node, "children", place(nodes[child], child));
      if (source.hidden && shows_any[index]) {
        // In glTF a hidden node hides its children too.
        Json contents = make_node(source.name, dmat4(1));
        add_contents(source, contents);
        if (!source.parts.empty() || contents.contains("children")) attach(std::move(contents), node);
      } else {
        add_contents(source, node);
      }
      document_.json["nodes"][index] = std::move(node);
    }
  }

 private:
  /// Returns the node for its parent to list. glTF allows no shear in one node, so that takes a second around it.
  std::size_t place(const ForeignNode& source, std::size_t index) {
    const bool sheared = has_shear(source.transform);
    const dmat4 own = sheared ? dmat4(rotation_before_scale(source.transform)) : source.transform;
    document_.json["nodes"][index] = make_node(source.name, own);
    if (!sheared) return index;
    Json outer = make_node(source.name + " (shear)", source.transform * transpose(own));
    append(outer, "children", index);
    return append(document_.json, "nodes", std::move(outer));
  }

  void add_contents(const ForeignNode& source, Json& node) {
    if (!source.parts.empty()) node["mesh"] = mesh_of(source);
    for (const aiLight& light : source.lights) add_light(light, node);
    for (const aiCamera* camera : source.cameras) add_camera(*camera, node);
    if (!source.hidden) return;
    node["extensions"]["KHR_node_visibility"]["visible"] = false;
    declare_extension(document_, "KHR_node_visibility");
  }

  void add_light(const aiLight& source, Json& parent) {
    Json light = convert_light(source);
    if (light.is_null()) {
      observer_.warn(fmt::format("the ambient or area light \"{}\" is left out; use --sky or an emissive mesh",
                                 readable(source.mName.C_Str())));
      return;
    }
    Json node = aimed_node(source.mName.C_Str(), source.mPosition, source.mDirection, source.mUp);
    node["extensions"][lights_extension]["light"] =
        append(document_.json["extensions"][lights_extension], "lights", std::move(light));
    declare_extension(document_, lights_extension);
    attach(std::move(node), parent);
  }

  void add_camera(const aiCamera& source, Json& parent) {
    const float aspect = source.mAspect > 0 ? source.mAspect : 1;
    Json camera;
    camera["type"] = "perspective";
    camera["perspective"]["yfov"] = 2 * std::atan(std::tan(source.mHorizontalFOV / 2) / aspect);
    camera["perspective"]["znear"] = std::max(source.mClipPlaneNear, 1e-3F);
    Json node = aimed_node(source.mName.C_Str(), source.mPosition, source.mLookAt, source.mUp);
    node["camera"] = append(document_.json, "cameras", std::move(camera));
    attach(std::move(node), parent);
  }

  std::size_t mesh_of(const ForeignNode& node) {
    const auto [known, is_new] = meshes_.try_emplace({node.parts, columns_of(node.mesh_transform)});
    if (!is_new) return known->second;
    Json mesh;
    mesh["name"] = readable(node.mesh_name);
    for (const ForeignPart& part : node.parts) {
      Json primitive = make_foreign_primitive(document_, *scene_.mMeshes[part.mesh], node.mesh_transform);
      primitive["material"] = part.material;
      append(mesh, "primitives", std::move(primitive));
    }
    known->second = append(document_.json, "meshes", std::move(mesh));
    return known->second;
  }

  void attach(Json node, Json& parent) { append(parent, "children", append(document_.json, "nodes", std::move(node))); }

  Document& document_;
  const aiScene& scene_;
  Observer& observer_;
  std::map<std::pair<std::vector<ForeignPart>, std::array<double, 16>>, std::size_t> meshes_;
};

}  // namespace

void add_foreign_nodes(Document& document, std::span<const ForeignNode> nodes, const aiScene& scene,
                       Observer& observer) {
  NodeWriter(document, scene, observer).add_tree(nodes);
  if (!extension(document.json, lights_extension).is_null())
    observer.note("this format's lights have no physical unit; they are read as candela and lux");
}

}  // namespace lightkiln
