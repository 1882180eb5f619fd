#include "volume/survey_probes.hpp"

#include "backend/survey.hpp"
#include "core/parallel.hpp"
#include "encode/floats.hpp"

namespace lightkiln {
namespace {

using shader::depth_map_texels;
using shader::depth_rays;

/// One kind of work for the pacer. Feelers go first, and cost more than depth rays.
constexpr const char* probe_survey = "probe survey";
constexpr int max_moves = 5;
/// Their shares fit any device's buffer, and their rays make a dozen full batches.
constexpr std::size_t maps_at_once = 1U << 16U;

shader::FeelingProbe start_feeling(const ProbeSet& set, const ProbeSite& probe, const dvec3& origin) {
  const dvec3 position = set.position(probe);
  // Lattice planes often lie exactly in walls, and the middle of the volume is the likelier side to be open.
  const dvec3 nudge =
      mix(dvec3(-1), dvec3(1), lessThan(position, set.grid.bounds().center())) * dvec3(1.3e-3, 1.7e-3, 1.1e-3);
  return {.start = position - origin + nudge * set.cell_of(probe),
          .cell = static_cast<float>(set.cell_of(probe)),
          .state = shader::probe_moving};
}

void move_probes(Commands& commands, std::size_t begin, std::size_t end) {
  for (int move = 0; move <= max_moves; ++move) {
    const shader::ProbeMove parameters{{static_cast<std::uint32_t>(begin), commands.new_queue()}, move < max_moves};
    commands.dispatch(pass::aim_feelers, parameters, (end - begin) * shader::feelers);
    commands.dispatch(pass::trace_closest, {.queue = parameters.batch.queue, .stop = shader::stop_at_opaque});
    commands.dispatch(pass::move_probes, parameters, end - begin);
  }
}

void fit_depth_maps(Commands& commands, std::size_t begin, std::size_t end) {
  const auto probes = static_cast<std::uint32_t>(end - begin);
  const shader::DepthSurvey parameters{{static_cast<std::uint32_t>(begin), commands.new_queue()}, probes};
  const std::size_t rays = std::size_t{probes} * depth_rays;
  const std::size_t texels = std::size_t{probes} * depth_map_texels;
  commands.dispatch(pass::aim_depth_rays, parameters, rays);
  commands.dispatch(pass::trace_closest, {.queue = parameters.batch.queue, .stop = shader::stop_at_opaque});
  commands.dispatch(pass::limit_depths, parameters, texels);
  commands.dispatch(pass::carry_planes, parameters, rays);
  commands.dispatch(pass::gather_depths, parameters, texels);
  commands.dispatch(pass::finish_depths, parameters, texels);
}

}  // namespace

void relocate_probes(const DeviceScene& device_scene, ProbeSet& set, std::span<const std::uint32_t> open) {
  Device& device = device_scene.device();
  std::vector<vec4> feelers;
  for (std::uint32_t k = 0; k < shader::feelers; ++k)
    feelers.emplace_back(shader::spiral_direction(k, shader::feelers), 0);
  const Array<vec4> directions = device.upload(buffer::feeler_directions, feelers);
  const Array<shader::FeelingProbe> probes = device.allocate(buffer::feeling_probes, open.size());
  device.write(probes, [&](std::span<shader::FeelingProbe> all) {
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = start_feeling(set, set.probes[open[i]], device_scene.world().origin);
  });
  Work work = survey_work(open.size(), shader::feelers, move_probes);
  work.kind = probe_survey;
  device.run(work);

  const Download<shader::FeelingProbe> moved = device.download(probes);
  for (std::size_t i = 0; const shader::FeelingProbe& found : moved.wait()) {
    ProbeSite& probe = set.probes[open[i++]];
    probe.near_geometry = found.is_near_geometry != 0;
    probe.placement.offset = found.offset;
    if (found.state == shader::probe_buried) probe.placement = {.state = ProbeState::buried};
  }
}

void map_depths(const DeviceScene& device_scene, ProbeSet& set, std::vector<std::uint32_t> open,
                const Progress& progress) {
  Device& device = device_scene.device();
  std::vector<std::uint32_t> near = std::move(open);
  std::erase_if(near, [&](std::uint32_t probe) { return !set.probes[probe].near_geometry; });
  const std::size_t first_map = set.maps.size();
  set.maps.resize(first_map + near.size());
  const DepthTables tables = make_depth_tables();
  const Array<shader::DepthRay> rays = device.upload(buffer::depth_ray_table, tables.rays);
  const Array<shader::DepthCorner> corners = device.upload(buffer::depth_corner_table, tables.corners);

  for (std::size_t first = 0; first < near.size(); first += maps_at_once) {
    const std::span piece = std::span(near).subspan(first, std::min(maps_at_once, near.size() - first));
    std::vector<vec4> places;
    for (const std::uint32_t probe : piece)
      places.emplace_back(set.position(set.probes[probe]) - device_scene.world().origin,
                          set.cell_of(set.probes[probe]));
    const Array<vec4> held_places = device.upload(buffer::probe_places, places);
    const Array<float> shares = device.allocate(buffer::depth_shares, piece.size() * depth_map_texels);
    Work work = survey_work(piece.size(), depth_rays, fit_depth_maps);
    work.kind = probe_survey;
    work.progress = [&](double done) {
      progress((static_cast<double>(first) + done * static_cast<double>(piece.size())) /
               static_cast<double>(near.size()));
    };
    device.run(work);

    const Download<float> fitted = device.download(shares);
    parallel_for(piece.size(), 256, [&, all = fitted.wait()](std::size_t i) {
      const std::span own = all.subspan(i * depth_map_texels, depth_map_texels);
      if (std::ranges::count(own, 0.F) == depth_map_texels) return;
      std::ranges::transform(own, set.maps[first_map + first + i].begin(), to_half);
      set.probes[piece[i]].placement.link = static_cast<std::uint32_t>(first_map + first + i + 1);
    });
  }
}

}  // namespace lightkiln
