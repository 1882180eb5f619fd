#include "transport/device_scene.hpp"

#include <utility>

#include "transport/lights.hpp"
#include "transport/materials.hpp"
#include "transport/sky_table.hpp"
#include "transport/twin_table.hpp"

namespace lightkiln {
namespace {

/// The buffer hilbert_curve, as shaders/include/guide.glsl describes it.
std::vector<std::uint32_t> hilbert_tables() {
  std::vector<std::uint32_t> tables(shader::curve_cells + shader::guide_bins);
  for (std::uint32_t index = 0; index < shader::curve_cells; ++index) {
    uvec2 cell(0);
    for (std::uint32_t side = 1, digits = index; side < shader::curve_side; side *= 2, digits /= 4) {
      // The four quadrants form a U, and the curves in the first and the last are reflected to meet the others.
      const std::uint32_t quadrant = digits % 4;
      if (quadrant == 0) cell = {cell.y, cell.x};
      if (quadrant == 1) cell.y += side;
      if (quadrant == 2) cell += side;
      if (quadrant == 3) cell = {2 * side - 1 - cell.y, side - 1 - cell.x};
    }
    tables[index] = cell.x | cell.y << 8U;
    const uvec2 bin = cell / (shader::curve_side / shader::guide_side);
    tables[shader::curve_cells + bin.y * shader::guide_side + bin.x] =
        index / (shader::curve_cells / shader::guide_bins);
  }
  return tables;
}

}  // namespace

DeviceScene::DeviceScene(Device& device, World world, Observer& observer)
    : device_(device), world_(std::move(world)), images_(upload_images(device, *world_.scene, observer)) {
  device.set_table(buffer::triangle_extras, world_.extras);
  device.set_table(buffer::hilbert_curve, hilbert_tables());
  device.set_table(buffer::instances, world_.instances);
  device.set_geometry(world_.geometry());
  const std::vector<std::uint32_t> twins = twin_table(world_);
  has_twins_ = !twins.empty();
  device.set_table(buffer::twins, twins);
  if (world_.chart_count > 0) {
    device.set_table(buffer::vertex_normals, {&world_.normals[0].x, 3 * world_.normals.size()});
    device.set_table(buffer::normal_uvs, world_.normal_uvs);
    device.set_table(buffer::triangle_charts, world_.charts);
  }
  upload_lighting();
}

void DeviceScene::light_with(std::vector<std::string> groups) {
  if (groups == light_groups_) return;
  light_groups_ = std::move(groups);
  upload_lighting();
}

void DeviceScene::set_sources(std::vector<shader::LightSource> sources, std::span<const shader::LightData> lights) {
  if (has(shader::feature_sky_sampling))
    sources.push_back({shader::feature_sky_sampling, constants_.sky_light_group, 0, 0});
  std::ranges::stable_sort(sources, {}, &shader::LightSource::light_group);
  sources_.clear();
  for (const shader::LightSource& source : sources) {
    features_ |= source.kind;
    sources_.push_back({source, source.count == 1 && lights[source.first].radius == 0});
  }
  constants_.source_count = static_cast<std::uint32_t>(sources.size());
  std::ranges::copy(sources, constants_.sources);
}

void DeviceScene::upload_lighting() {
  const Scene& scene = *world_.scene;
  features_ = 0;
  const auto enable = [&](std::uint32_t feature, bool present) { features_ |= present ? feature : 0; };
  for (const Material& material : scene.materials) {
    enable(shader::feature_emission, emits(material, light_groups_));
    enable(shader::feature_translucency, material.translucency > 0);
  }
  enable(shader::feature_normal_maps, !world_.normal_uvs.empty());
  enable(shader::feature_twins, has_twins_);
  enable(shader::feature_instances, !world_.instances.empty());
  enable(shader::feature_textures, !scene.images.empty());
  enable(shader::feature_triangle_extras, !world_.extras.empty());
  enable(shader::feature_see_through, world_.first_see_through + world_.second_sides < world_.triangles.size());

  const LightTables lights =
      build_light_tables(world_, upload_materials(device_, scene, images_, light_groups_), light_groups_);
  enable(shader::feature_light_groups, light_groups_.size() > 1);
  enable(shader::feature_fixtures, lights.has_fixtures);
  device_.set_table(buffer::lights, lights.lights);
  device_.set_table(buffer::emitter_cells, lights.emitter_cells);
  device_.set_table(buffer::light_nodes, lights.trees);
  device_.set_table(buffer::light_profiles, lights.profiles);
  fixture_count_ = static_cast<std::uint32_t>(lights.lights.size());

  const std::optional<std::uint32_t> sky_group = place_among(light_groups_, scene.sky.group);
  if (sky_group && !scene.sky.image.pixels.empty()) {
    const SkyTable sky = build_sky_table(scene.sky);
    enable(shader::feature_sky_image, true);
    enable(shader::feature_sky_sampling, !sky.cdf.empty());
    constants_.sky_width = sky.pixels.width;
    constants_.sky_height = sky.pixels.height;
    device_.set_table(buffer::sky_pixels, sky.pixels.pixels);
    device_.set_table(buffer::sky_cdf, sky.cdf);
  }

  constants_.sky_color = sky_group ? scene.sky.color : vec3(0);
  constants_.sky_turn = glm::fract(scene.sky.rotation / (2 * shader::pi));
  constants_.sky_light_group = sky_group.value_or(0);
  constants_.light_groups = std::max(static_cast<std::uint32_t>(light_groups_.size()), 1U);
  constants_.results_apart = device_.batch_capacity() / constants_.light_groups;
  set_sources(lights.sources, lights.lights);
  constants_.first_see_through = world_.first_see_through;
  device_.set_table(buffer::constants, {&constants_, 1});
  device_.set_features(features_);
  device_.compile_passes();
}

bool DeviceScene::has_glow() const {
  return has(shader::feature_emission) || shader::max_component(constants_.sky_color) > 0;
}

}  // namespace lightkiln
