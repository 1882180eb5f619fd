// How a plan's samples are spent, which follows from the plan and the number of receivers alone.
#pragma once

#include "transport/sample_sharing.hpp"
#include "transport/trace_plan.hpp"

namespace lightkiln {

using Counts = std::vector<std::uint32_t>;  ///< Of samples, for each group.
/// The counts that each light group wants of one sampling.
using Asks = std::vector<std::span<const std::uint32_t>>;

class SamplingRules {
 public:
  /// `plan` must outlive it.
  SamplingRules(const TracePlan& plan, std::size_t receivers);

  /// Whether pilots share the samples out.
  [[nodiscard]] bool adapts() const;
  [[nodiscard]] std::uint32_t pilot_samples(const Sampling& sampling) const;
  /// Even light that is the same all round is noisy once it is projected onto a basis. This is one sample's share.
  [[nodiscard]] float basis_noise(const Sampling& sampling) const;
  /// For samplings that end with `last`.
  [[nodiscard]] SampleSharing::Rules for_sharing(const Sampling& last) const;
  /// The counts of each sampling. A lone light group gets what it asks for.
  [[nodiscard]] std::vector<Counts> grant(std::span<const Sampling> samplings, std::span<const Asks> asks) const;

 private:
  [[nodiscard]] std::uint32_t usual_pilot_samples() const;
  [[nodiscard]] float smoothed_error() const;

  const TracePlan& plan_;
  std::size_t receivers_;
  bool stops_early_;
};

}  // namespace lightkiln
