#include "volume/textures.hpp"

#include <algorithm>
#include <bit>

#include "core/refusal.hpp"

namespace lightkiln {
namespace {

/// The box of tiles that holds `count` of them with least to spare, within 2048 texels and `max_depth` tiles.
ivec3 tile_box(std::size_t count, int tile_side, int max_depth) {
  const int wanted = std::max(static_cast<int>(count), 1);
  const int depth = std::clamp(static_cast<int>(std::cbrt(wanted)), 1, max_depth);
  const int side = std::min(static_cast<int>(std::sqrt(wanted / depth)), 2048 / tile_side - 8);
  ivec3 best(side, side, wanted);
  for (int x = side; x < side + 8; ++x) {
    for (int y = side; y <= x; ++y) {
      const ivec3 box(x, y, (wanted + x * y - 1) / (x * y));
      if (volume_of(box) < volume_of(best) || best.z > 2 * depth) best = box;
    }
  }
  return best;
}

ivec3 brick_box(std::size_t bricks) { return tile_box(bricks, brick_side, 2048 / brick_side / max_detail_layers / 2); }

constexpr ivec3 brick_tile(brick_side);
constexpr ivec3 map_tile(depth_map_side, depth_map_side, 1);

/// Where the `index`th texel of a run of tiles lies in their atlas.
std::size_t atlas_index(std::size_t index, const ivec3& tile, const ivec3& box) {
  return flatten(unflatten(index / volume_of(tile), box) * tile + unflatten(index % volume_of(tile), tile), box * tile);
}

template <class Value>
auto to_atlas(std::size_t count, const ivec3& tile, const ivec3& box, const Value& value) {
  std::vector<decltype(value(0))> texels(volume_of(box * tile), decltype(value(0)){});
  for (std::size_t i = 0; i < count; ++i) texels[atlas_index(i, tile, box)] = value(i);
  return texels;
}

void require(bool sound) {
  if (!sound) refuse("the volume's textures do not fit together", "copy or bake it again");
}

template <class Texel>
std::vector<Texel> texels_named(const NamedTextures& textures, const std::string& name, Storage storage,
                                const ivec3& size) {
  const GpuTexture& texture = textures.at(name);
  require(texture.storage == storage && texture.size == size && size.z > 0);
  return texels_of<Texel>(texture);
}

std::vector<Brick> read_bricks(const std::vector<glm::u16vec4>& texels, const VolumeGrid& grid, bool is_resident) {
  std::vector<Brick> bricks;
  for (const glm::u16vec4& texel : texels) {
    if (texel.w == 0) break;
    const Brick brick{ivec3(texel), std::countr_zero(texel.w) / 2};
    require(brick.level <= (bricks.empty() ? (is_resident ? volume_levels - 1 : 0) : bricks.back().level) &&
            texel.w == level_size(brick.level));
    require(brick.corner % level_size(brick.level) == ivec3(0) && all(lessThan(brick.corner, grid.bricks())));
    bricks.push_back(brick);
  }
  if (!is_resident) return bricks;
  constexpr int top = level_size(volume_levels - 1);
  const ivec3 tops = grid.coarsest_bricks();
  std::vector<bool> covered(volume_of(tops), false);
  for (const Brick& brick : bricks) {
    if (brick.level == volume_levels - 1) covered[flatten(brick.corner / top, tops)] = true;
  }
  require(std::find(covered.begin(), covered.end(), false) == covered.end());
  return bricks;
}

std::vector<PackedLight> read_lights(const NamedTextures& textures, const std::string& prefix, std::size_t count,
                                     int detail_layers) {
  const ivec3 box = textures.at("bricks").size;
  const auto ambient = texels_named<std::uint32_t>(textures, prefix + "ambient", Storage::rgb9e5, box * brick_tile);
  const auto detail = texels_named<glm::i8vec4>(textures, prefix + "detail", Storage::rgba8_signed,
                                                box * brick_tile * ivec3(1, 1, detail_layers));
  std::vector<PackedLight> lights;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t at = atlas_index(i, brick_tile, box);
    PackedLight& light = lights.emplace_back(PackedLight{ambient[at]});
    light.detail.back() = glm::i8vec4(127);
    for (int layer = 0; layer < detail_layers; ++layer) light.detail[layer] = detail[layer * ambient.size() + at];
  }
  return lights;
}

}  // namespace

NamedTextures layout_textures(const VolumePart& part) {
  const ivec3 box = brick_box(part.bricks.size());
  const ivec3 maps = tile_box(part.maps.size(), depth_map_side, 1024);
  const auto brick = [&](std::size_t i) {
    return glm::u16vec4(part.bricks[i].corner, level_size(part.bricks[i].level));
  };
  const auto placement = [&](std::size_t i) { return part.placements[i]; };
  const auto depth = [&](std::size_t i) { return part.maps[i / volume_of(map_tile)][i % volume_of(map_tile)]; };
  return {{"bricks", texture_from(Storage::rgba16ui, box, to_atlas(part.bricks.size(), ivec3(1), box, brick))},
          {"placement", texture_from(Storage::rg32ui, box * brick_tile,
                                     to_atlas(part.placements.size(), brick_tile, box, placement))},
          {"visibility", texture_from(Storage::r16f, maps * map_tile,
                                      to_atlas(part.maps.size() * volume_of(map_tile), map_tile, maps, depth))}};
}

NamedTextures light_textures(const std::vector<PackedLight>& lights, int detail_layers) {
  const ivec3 box = brick_box(lights.size() / brick_probes);
  std::vector<glm::i8vec4> detail;
  for (int layer = 0; layer < detail_layers; ++layer)
    std::ranges::copy(to_atlas(lights.size(), brick_tile, box, [&](std::size_t i) { return lights[i].detail[layer]; }),
                      std::back_inserter(detail));
  return {{"ambient",
           texture_from(Storage::rgb9e5, box * brick_tile,
                        to_atlas(lights.size(), brick_tile, box, [&](std::size_t i) { return lights[i].ambient; }))},
          {"detail", texture_from(Storage::rgba8_signed, box * brick_tile * ivec3(1, 1, detail_layers), detail)}};
}

GpuTexture indirection_texture(const ResidentVolume& volume) {
  std::vector<std::uint32_t> entries;
  for (const std::uint32_t slot : volume.finest) entries.push_back(slot << 2U | volume.all.bricks[slot].level);
  return texture_from(Storage::r32ui, volume.grid.bricks(), entries);
}

GpuTexture sun_texture(const Sunlight& sun) {
  return texture_from(Storage::r32ui, {sun.map.width, sun.map.height, 0}, sun.map.pixels);
}

VolumePart read_part(const NamedTextures& textures, const VolumeGrid& grid, int detail_layers,
                     const VolumePart* resident) {
  const ivec3 box = textures.at("bricks").size;
  const ivec3 maps = textures.at("visibility").size / map_tile;
  VolumePart part{.bricks = read_bricks(texels_named<glm::u16vec4>(textures, "bricks", Storage::rgba16ui, box), grid,
                                        resident == nullptr)};
  const auto depths = texels_named<std::uint16_t>(textures, "visibility", Storage::r16f, maps * map_tile);
  const auto placements = texels_named<ProbePlacement>(textures, "placement", Storage::rg32ui, box * brick_tile);

  part.maps.resize(volume_of(maps));
  for (std::size_t i = 0; i < depths.size(); ++i) {
    const std::uint16_t half = part.maps[i / volume_of(map_tile)][i % volume_of(map_tile)] =
        depths[atlas_index(i, map_tile, maps)];
    require((half & 0x7C00U) != 0x7C00U);
  }
  const std::vector<Brick>& parents = resident == nullptr ? part.bricks : resident->bricks;
  for (std::size_t i = 0; i < part.bricks.size() * brick_probes; ++i) {
    const std::size_t at = atlas_index(i, brick_tile, box);
    const ProbePlacement& placement = part.placements.emplace_back(placements[at]);
    require(placement.state == ProbeState::deferred
                ? placement.link < parents.size() &&
                      parents[placement.link].level == part.bricks[i / brick_probes].level + 1
                : placement.state < ProbeState::deferred && placement.link <= part.maps.size());
  }
  for (const std::string prefix : {"", "sunless_"}) {
    if (textures.contains(prefix + "ambient"))
      part.lights.push_back(read_lights(textures, prefix, part.placements.size(), detail_layers));
  }
  return part;
}

}  // namespace lightkiln
