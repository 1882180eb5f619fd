#include "lightkiln/render.hpp"

#include <chrono>

#include "core/parallel.hpp"
#include "output/image_files.hpp"
#include "output/write_file.hpp"
#include "render/draw.hpp"
#include "settings/options.hpp"
#include "system/files.hpp"

namespace lightkiln {

RenderSummary render(const std::filesystem::path& folder, const std::filesystem::path& image,
                     const RenderSettings& settings, Observer& observer) {
  const auto start = std::chrono::steady_clock::now();
  RenderSettings checked;
  override_fields(render_options(), settings, checked);
  const std::string extension = lower_case_extension(image);
  if (extension != ".png" && extension != ".exr")
    throw Error(Failure::usage, fmt::format("{}: a picture's name must end in .png or .exr", image.string()));
  std::error_code absent;
  if (!std::filesystem::is_directory(os::absolute_path(image).parent_path(), absent))
    fail_writing(image, std::make_error_code(std::errc::no_such_file_or_directory));
  const StoredBake bake(folder);
  for (const std::string& name : bake.files()) {
    if (std::filesystem::equivalent(folder / name, image, absent))
      throw Error(Failure::output,
                  fmt::format("{}: the picture would replace a file of the bake; choose another -o", image.string()));
  }

  RenderSummary summary;
  with_threads(settings.threads, [&] {
    BakedScene baked = load_baked_scene(bake, settings, observer);
    summary.unbuilt = baked.unbuilt;
    Image<vec3> radiance = draw(baked, settings, observer);
    replace_file(image, extension == ".exr" ? encode_exr(radiance) : to_display_png(std::move(radiance), settings));
  });
  summary.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return summary;
}

}  // namespace lightkiln
