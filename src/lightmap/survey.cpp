#include "lightmap/survey.hpp"

#include "backend/survey.hpp"

namespace lightkiln {

using shader::points_per_receiver;

void find_covered_points(const Texels& texels, float gap) {
  texels.bind();
  survey(texels.device, texels.grid.pixels, 1, pass::aim_above_middles, pass::find_covers, {.gap = gap});
  const Array<std::uint32_t> at_edge = texels.choose(shader::choose_at_cover_edge);
  survey(texels.device, at_edge.size, points_per_receiver, pass::aim_above_points, pass::drop_covered_points,
         {.gap = gap});
}

Array<std::uint32_t> find_cut_texels(const Texels& texels) {
  Device& device = texels.device;
  texels.bind();
  survey(device, texels.grid.pixels, 4, pass::aim_round_borders, pass::find_cuts);
  Array<std::uint32_t> cut = texels.choose(shader::choose_cut);
  const Array<shader::PointView> views = device.allocate(buffer::point_views, cut.size);
  device.run(survey_work(cut.size, points_per_receiver, [](Commands& commands, std::size_t begin, std::size_t end) {
    for (const bool second : {false, true})
      look(commands, begin, end, pass::aim_between_points, pass::choose_sides, {.is_second_look = second});
  }));
  return cut;
}

Array<std::uint32_t> find_clear_squares(const Texels& texels, const Array<std::uint32_t>& cut) {
  Device& device = texels.device;
  texels.bind();
  device.bind(buffer::chosen_texels, cut);
  Array<std::uint32_t> clear = device.allocate(buffer::clear_squares, texels.grid.pixels);
  device.run(pass::open_cells, clear.size);
  survey(device, cut.size, shader::square_sides, pass::aim_round_squares, pass::find_clear_squares);
  return clear;
}

}  // namespace lightkiln
