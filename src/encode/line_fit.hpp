// Fits a line to a block's colours, by least squares.
#pragma once

#include "core/math.hpp"

namespace lightkiln {

/// Weighted sums of colours, from which comes the line that fits them best.
struct ColorSums {
  float weight = 0;
  vec3 sum{0};
  glm::mat3 squares{0};

  void add(const vec3& color, float share) {
    weight += share;
    sum += color * share;
    squares += outerProduct(color, color * share);
  }
  void add(const ColorSums& other, float sign) {
    weight += other.weight * sign;
    sum += other.sum * sign;
    squares += other.squares * sign;
  }

  [[nodiscard]] vec3 mean() const { return weight > 0 ? sum / weight : vec3(0); }
  [[nodiscard]] glm::mat3 scatter() const { return squares - outerProduct(sum, mean()); }

  /// The unit direction of most spread, by power iteration.
  [[nodiscard]] vec3 axis() const {
    const glm::mat3 m = scatter();
    vec3 v = m[m[0][0] > std::max(m[1][1], m[2][2]) ? 0 : m[1][1] > m[2][2] ? 1 : 2];
    for (int step = 0; step < 3 && dot(v, v) > 1e-24F; ++step) v = m * normalize(v);
    return dot(v, v) > 1e-24F ? normalize(v) : vec3(0.57735F);
  }
};

/// The least-squares ends of a line, from colours and how far along it each should lie.
struct EndSums {
  vec3 gram{0};  ///< The sums of (1 - t)^2, t (1 - t) and t^2.
  std::array<vec3, 2> products{};

  void add(const vec3& color, float t, float weight) {
    gram += vec3((1 - t) * (1 - t), t * (1 - t), t * t) * weight;
    products[0] += color * ((1 - t) * weight);
    products[1] += color * (t * weight);
  }

  /// Leaves the ends as they are along whatever the colours do not decide.
  void solve(vec3& low, vec3& high) const {
    const float pull = 1e-3F * (gram.x + gram.z);
    if (!(pull > 0)) return;
    const vec3 first = products[0] - gram.x * low - gram.y * high;
    const vec3 second = products[1] - gram.y * low - gram.z * high;
    const float determinant = (gram.x + pull) * (gram.z + pull) - gram.y * gram.y;
    low += (first * (gram.z + pull) - second * gram.y) / determinant;
    high += (second * (gram.x + pull) - first * gram.y) / determinant;
  }
};

}  // namespace lightkiln
