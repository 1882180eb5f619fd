#include "bake/time_limit.hpp"

#include <fmt/core.h>

namespace lightkiln {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr double first_samples = 2;
/// A short try says little about a far longer one.
constexpr double max_growth = 16;
/// The rest is for writing, and for a guess that was too low.
constexpr double planned_share = 0.85;

Settings with_share(Settings settings, double share) {
  for (std::optional<int>* samples : {&settings.samples, &settings.probes.samples})
    *samples = std::max(static_cast<int>(samples->value_or(1) * share), 1);
  return settings;
}

}  // namespace

LitScene light_in_time(const BakeContext& context, const Scene& scene, Clock::time_point start, Settings& settings) {
  const Settings wanted = settings;
  const auto deadline = start + std::chrono::duration_cast<Clock::duration>(Seconds(wanted.time_limit.value_or(0)));
  const auto tracing_seconds = [&] {
    return context.clock.seconds_of("cache") + context.clock.seconds_of("trace") + context.clock.seconds_of("volume");
  };
  LitScene lit;
  double reached = 0;
  for (double share = std::min(first_samples / wanted.samples.value_or(1), 1.0); share == 1 || share > 1.5 * reached;) {
    const Clock::time_point begun = Clock::now();
    const double traced_before = tracing_seconds();
    context.clock.forecast.end = share < 1 ? std::optional(context.clock.seconds_at(deadline)) : std::nullopt;
    try {
      lit = light_scene(context, scene, with_share(wanted, share));
    } catch (const OutOfTime&) {
      break;
    }
    reached = share;
    if (reached == 1) break;
    context.clock.deadline = deadline;
    const double tracing = std::max(tracing_seconds() - traced_before, 1e-4);
    const double fixed = Seconds(Clock::now() - begun).count() - tracing;
    share = std::min(
        reached * std::min((planned_share * Seconds(deadline - Clock::now()).count() - fixed) / tracing, max_growth),
        1.0);
  }
  context.clock.deadline.reset();
  context.clock.forecast.end.reset();
  settings = with_share(wanted, reached);
  if (reached < 1)
    context.observer.warn(fmt::format("--time-limit allowed {} of the {} samples", settings.samples.value_or(0),
                                      wanted.samples.value_or(0)));
  return lit;
}

}  // namespace lightkiln
