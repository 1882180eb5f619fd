// The factors that all pages share. An update holds on to them, or every page would change with any.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace lightkiln {

class HeldScales {
 public:
  /// The earlier scale of that name if it serves about as well as `best`, and else that. Light is divided by it.
  float hold(const std::string& name, float best) {
    // A smaller scale clips more, and a larger one wastes codes.
    constexpr float least_share = 0.8F;
    constexpr float most_share = 2;
    const auto index = static_cast<std::size_t>(std::ranges::find(names_, name) - names_.begin());
    if (index == names_.size()) {
      names_.push_back(name);
      scales_.push_back(best);
    }
    if (!(scales_[index] >= least_share * best && scales_[index] <= most_share * best)) scales_[index] = best;
    return scales_[index];
  }

  static void members(auto& self, auto& visit) { visit(self.names_, self.scales_); }

 private:
  std::vector<std::string> names_;
  std::vector<float> scales_;
};

}  // namespace lightkiln
