#include <algorithm>

#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

class EstimateLog final : public Observer {
 public:
  void progress(std::string_view stage, double /*fraction*/) override { stage_ = stage; }
  void estimate(double fraction, std::optional<double> seconds_left) override {
    fractions.push_back(fraction);
    left_at_the_end_of[stage_] = seconds_left;
  }

  std::vector<double> fractions;
  std::map<std::string, std::optional<double>> left_at_the_end_of;

 private:
  std::string stage_;
};

TEST_F(FolderBake, OneEstimateRunsThroughAllStages) {
  gltf.add(ground());
  settings.bounces = 2;
  settings.ao = 1;
  settings.encode.formats = {"bc6h"};
  EstimateLog log;
  bake(gltf.save(temp.path()), out, settings, log);

  EXPECT_TRUE(std::ranges::is_sorted(log.fractions));
  EXPECT_GT(log.fractions.back(), 0);
  EXPECT_LT(log.fractions.back(), 1);
  EXPECT_EQ(log.left_at_the_end_of.at("survey"), std::nullopt);
  // The volume, and then the files, are still to come.
  EXPECT_GT(log.left_at_the_end_of.at("trace"), 0.0);
  EXPECT_GT(log.left_at_the_end_of.at("bricks"), 0.0);
}

}  // namespace
}  // namespace lightkiln::test
