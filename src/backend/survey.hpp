// Surveys: rays that one pass aims and another reads the hits of, as shaders/include/survey.glsl describes.
#pragma once

#include "backend/device.hpp"

namespace lightkiln {

/// Work of `items` that have up to `rays_each` rays at a time.
inline Work survey_work(std::size_t items, std::size_t rays_each, decltype(Work::record) record) {
  return {"survey", items, [rays_each](std::size_t item) { return item * rays_each; }, std::move(record)};
}

/// Records one round of rays for the items [begin, end). The parameters' `batch` is filled in here.
template <class Parameters>
void look(Commands& commands, std::size_t begin, std::size_t end, Pass<Parameters> aim, Pass<Parameters> read,
          std::type_identity_t<Parameters> parameters = {}, std::uint32_t stop = shader::stop_at_opaque) {
  parameters.batch = {static_cast<std::uint32_t>(begin), commands.new_queue()};
  commands.dispatch(aim, parameters, end - begin);
  commands.dispatch(pass::trace_closest, {.queue = parameters.batch.queue, .stop = stop});
  commands.dispatch(read, parameters, end - begin);
}

/// Runs a survey of one round.
template <class Parameters>
void survey(Device& device, std::size_t items, std::size_t rays_each, Pass<Parameters> aim, Pass<Parameters> read,
            const std::type_identity_t<Parameters>& parameters = {}, std::uint32_t stop = shader::stop_at_opaque) {
  device.run(survey_work(items, rays_each, [&](Commands& commands, std::size_t begin, std::size_t end) {
    look(commands, begin, end, aim, read, parameters, stop);
  }));
}

/// Traces rays that the host has aimed. Those with a negative reach are gaps, and their hits are undefined.
inline Download<shader::Hit> trace_host_rays(Device& device, const Array<shader::Ray>& rays, std::uint32_t stop) {
  device.bind(buffer::host_rays, rays);
  const Array<shader::Hit> hits = device.allocate(buffer::host_hits, rays.size);
  survey(device, rays.size, 1, pass::load_rays, pass::store_hits, {}, stop);
  return device.download(hits);
}

}  // namespace lightkiln
