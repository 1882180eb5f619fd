#include "backend/cpu/vector_tracer.hpp"

#ifdef __x86_64__

#include <immintrin.h>

#include <bit>
#include <cstring>
#include <utility>

#include "backend/cpu/processor.hpp"
#include "backend/cpu/vector_bvh.hpp"

#define VECTOR_CODE [[gnu::target("avx2,fma,bmi")]]

namespace lightkiln {
namespace {

// NOLINTBEGIN(portability-simd-intrinsics): the operators of GCC's vectors have no equal for these.
constexpr int width = VectorBvh::width;
using Floats [[gnu::vector_size(32)]] = float;
using Ints [[gnu::vector_size(32)]] = int;

template <class Vector>
VECTOR_CODE inline Vector load(const void* from) {
  Vector vector;
  std::memcpy(&vector, from, sizeof(vector));
  return vector;
}

template <class Vector>
VECTOR_CODE inline void store(void* to, Vector vector) {
  std::memcpy(to, &vector, sizeof(vector));
}

VECTOR_CODE inline Floats all(float value) { return _mm256_set1_ps(value); }
VECTOR_CODE inline Floats least(Floats a, Floats b) { return _mm256_min_ps(a, b); }
VECTOR_CODE inline Floats most(Floats a, Floats b) { return _mm256_max_ps(a, b); }
VECTOR_CODE inline Floats multiply_add(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
VECTOR_CODE inline unsigned bits_of(Ints mask) { return _mm256_movemask_ps(reinterpret_cast<Floats>(mask)); }

/// Only the low three bits of each place count.
template <class Vector>
VECTOR_CODE inline Vector pick(Vector from, Ints places) {
  return reinterpret_cast<Vector>(
      _mm256_permutevar8x32_ps(reinterpret_cast<Floats>(from), reinterpret_cast<__m256i>(places)));
}

/// In every lane.
VECTOR_CODE inline Floats least_lane(Floats values) {
  values = least(values, _mm256_permute2f128_ps(values, values, 1));
  values = least(values, _mm256_permute_ps(values, 0b01'00'11'10));
  return least(values, _mm256_permute_ps(values, 0b10'11'00'01));
}
// NOLINTEND(portability-simd-intrinsics)

/// Keeps a product from being fused with what follows, so that two triangles get the very same number for their edge.
VECTOR_CODE inline Floats rounded(Floats product) {
  asm("" : "+x"(product));
  return product;
}

VECTOR_CODE inline Ints unpack_places(std::uint32_t fields) {
  return (Ints{} + static_cast<int>(fields)) >> Ints{0, 4, 8, 12, 16, 20, 24, 28};
}

/// For each set of lanes, their places in four bits each.
constexpr auto packed_places = [] {
  std::array<std::uint32_t, 1U << width> table{};
  for (std::uint32_t lanes = 0; lanes < table.size(); ++lanes) {
    for (std::uint32_t lane = width; lane-- > 0;) {
      if ((lanes >> lane & 1U) != 0) table[lanes] = table[lanes] << 4U | lane;
    }
  }
  return table;
}();

/// A stack holds the children that a ray has yet to visit, the nearest last. It starts with a vector of these.
constexpr std::uint32_t done = 0x80000000U;

/// A node adds a vector to it at most. The distance of each entry lies this many words after it.
std::size_t stack_capacity(const VectorBvh& bvh) { return (bvh.depth + 2) * width; }

struct alignas(64) Walk {
  std::array<float, 3> inverse;
  float distance;  ///< To the nearest hit so far.
  std::array<float, 3> shift;
  std::uint32_t child;                      ///< Where it is.
  std::uint32_t* top;                       ///< Of its stack.
  std::array<std::uint8_t, 3> near_planes;  ///< In bytes from a node's first.
  std::uint8_t octant;
  /// The shear of shaders/tracers/triangle.glsl, which turns the ray's longest axis into the last.
  std::array<std::uint8_t, 3> axes;
  bool met_see_through;
  std::array<float, 3> origin;  ///< Along `axes`.
  float after;
  std::array<float, 2> slope;
  float per_depth;
  std::uint32_t hit;  ///< Its leaf times the width, plus its place there. Of a shadow ray, only whether it is none.
};

struct Crossing {
  Floats distance;
  Ints is_inside;
  std::array<Floats, 3> edges;
  Floats determinant;
};

/// Watertight (Woop, Benthin and Wald 2013). With a determinant of zero the distance is no number.
VECTOR_CODE inline Crossing cross(const Walk& walk, const VectorBvh::Leaf& leaf) {
  std::array<Floats, 3> x;
  std::array<Floats, 3> y;
  std::array<Floats, 3> z;
#pragma GCC unroll 3
  for (int k = 0; k < 3; ++k) {
    z[k] = load<Floats>(&leaf.corners[walk.axes[2]][k]) - walk.origin[2];
    x[k] = multiply_add(z[k], all(walk.slope[0]), load<Floats>(&leaf.corners[walk.axes[0]][k]) - walk.origin[0]);
    y[k] = multiply_add(z[k], all(walk.slope[1]), load<Floats>(&leaf.corners[walk.axes[1]][k]) - walk.origin[1]);
  }
  const std::array edges{rounded(x[2] * y[1]) - rounded(y[2] * x[1]), rounded(x[0] * y[2]) - rounded(y[0] * x[2]),
                         rounded(x[1] * y[0]) - rounded(y[1] * x[0])};
  const Floats determinant = edges[0] + edges[1] + edges[2];
  const Floats depth = multiply_add(edges[0], z[0], multiply_add(edges[1], z[1], edges[2] * z[2]));
  return {depth / determinant * walk.per_depth,
          (least(edges[0], least(edges[1], edges[2])) >= 0) | (most(edges[0], most(edges[1], edges[2])) <= 0), edges,
          determinant};
}

enum class Wanted { nearest, any_opaque };

/// The walks of one packet.
template <Wanted wanted>
class Walks {
 public:
  VECTOR_CODE Walks(const VectorBvh& bvh, std::span<const shader::Ray> rays, const float* after)
      : nodes_(bvh.nodes.data()),
        leaves_(bvh.leaves.data()),
        first_see_through_(static_cast<int>(bvh.first_see_through)),
        capacity_(stack_capacity(bvh)) {
    thread_local std::vector<std::uint32_t> stacks;
    stacks.resize(2 * capacity_ * CpuTracer::packet_size);
    Turns turns;
    for (std::size_t i = 0; i < rays.size(); ++i) {
      start(walks_[i], rays[i], after != nullptr ? after[i] : 0, &stacks[2 * capacity_ * i]);
      turns.at_nodes[turns.nodes++] = &walks_[i];
    }
    while (turns.nodes + turns.leaves > 0) take(turns);
  }

  [[nodiscard]] const Walk& operator[](std::size_t ray) const { return walks_[ray]; }

 private:
  /// Covers the rounding of distances.
  static constexpr float exit_margin = 1.000001F;
  /// Times the largest inverse of a direction, it is still finite.
  static constexpr float max_extent = 1e19F;

  /// Each list is written no further than it has been read.
  struct Turns {
    std::array<Walk*, CpuTracer::packet_size + 1> at_nodes;
    std::array<Walk*, CpuTracer::packet_size + 1> at_leaves;
    std::size_t nodes = 0;
    std::size_t leaves = 0;
  };

  VECTOR_CODE void start(Walk& walk, const shader::Ray& ray, float after, std::uint32_t* stack) const {
    const std::array direction{ray.direction.x, ray.direction.y, ray.direction.z};
    const std::array origin{ray.origin.x, ray.origin.y, ray.origin.z};
    std::array<float, 3> size{};
    unsigned octant = 0;
#pragma GCC unroll 3
    for (unsigned axis = 0; axis < 3; ++axis) {
      // Finite even along an axis, so that slab tests never meet zero times infinity.
      size[axis] = std::max(std::abs(direction[axis]), 1e-18F);
      walk.inverse[axis] = 1 / std::copysign(size[axis], direction[axis]);
      walk.shift[axis] = -origin[axis] * walk.inverse[axis];
      const unsigned is_negative = std::bit_cast<unsigned>(direction[axis]) >> 31U;
      walk.near_planes[axis] = (2 * axis + is_negative) * sizeof(Floats);
      octant |= is_negative << axis;
    }
    walk.octant = octant;
    const unsigned longest = (size[0] < std::max(size[1], size[2]) ? 1U : 0U) << (size[1] < size[2] ? 1U : 0U);
    const std::array<unsigned, 3> axes{0b00'10'01U >> 2 * longest & 3U, 0b01'00'10U >> 2 * longest & 3U, longest};
    walk.per_depth = walk.inverse[longest];
#pragma GCC unroll 3
    for (int k = 0; k < 3; ++k) {
      walk.axes[k] = axes[k];
      walk.origin[k] = origin[axes[k]];
    }
    walk.slope = {-direction[axes[0]] * walk.per_depth, -direction[axes[1]] * walk.per_depth};
    // A ray that is not finite gets a reach that no box is within, or it could run off either end of its stack.
    const float extent = std::abs(origin[0]) + std::abs(origin[1]) + std::abs(origin[2]) + size[0] + size[1] + size[2];
    walk.distance = extent < max_extent && ray.reach >= 0 ? std::min(ray.reach, shader::unlimited) : -1;
    walk.after = after;
    walk.child = 0;
    walk.hit = shader::none;
    walk.met_see_through = false;
    store(stack, Ints{} + static_cast<int>(done));
    store(stack + capacity_, all(-shader::unlimited));
    walk.top = stack + width;
  }

  /// Short loops, whose rounds do not depend on each other, are what lets a processor overlap them.
  VECTOR_CODE void take(Turns& turns) const {
    const std::span at_nodes = std::span(turns.at_nodes).first(std::exchange(turns.nodes, 0));
    const std::size_t waiting = turns.leaves;
    for (Walk* walk : std::span(turns.at_leaves).first(waiting)) prefetch(leaves_[walk->child / 2]);
    for (Walk* walk : at_nodes) pass_node(*walk);
    move_on(at_nodes, turns);

    const std::span at_leaves = std::span(turns.at_leaves).first(std::exchange(turns.leaves, 0));
    for (Walk* walk : at_leaves.subspan(waiting)) prefetch(leaves_[walk->child / 2]);
    for (Walk* walk : std::span(turns.at_nodes).first(turns.nodes)) prefetch(nodes_[walk->child / 2]);
    for (Walk* walk : at_leaves) pass_leaf(*walk);
    for (Walk* walk : at_leaves.first(wanted == Wanted::nearest ? at_leaves.size() : 0)) drop_far_entries(*walk);
    move_on(at_leaves, turns);
  }

  template <class Lines>
  static void prefetch(const Lines& lines) {
#pragma GCC unroll 5
    for (std::size_t line = 0; line < sizeof(lines); line += 64)
      __builtin_prefetch(reinterpret_cast<const char*>(&lines) + line);
  }

  /// Takes each ray to the last entry of its stack.
  static void move_on(std::span<Walk* const> walks, Turns& turns) {
    std::size_t nodes = turns.nodes;
    std::size_t leaves = turns.leaves;
    for (Walk* walk : walks) {
      const std::uint32_t child = walk->child = *--walk->top;
      turns.at_nodes[nodes] = turns.at_leaves[leaves] = walk;
      nodes += 1 - (child & VectorBvh::is_leaf) - child / done;
      leaves += child & VectorBvh::is_leaf;
    }
    turns.nodes = nodes;
    turns.leaves = leaves;
  }

  VECTOR_CODE void pass_node(Walk& walk) const {
    const VectorBvh::Node& node = nodes_[walk.child / 2];
    const auto* const planes = reinterpret_cast<const std::byte*>(&node.planes);
    std::array<Floats, 3> in;
    std::array<Floats, 3> out;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      const std::size_t near = walk.near_planes[axis];
      in[axis] = multiply_add(load<Floats>(planes + near), all(walk.inverse[axis]), all(walk.shift[axis]));
      out[axis] =
          multiply_add(load<Floats>(planes + (near ^ sizeof(Floats))), all(walk.inverse[axis]), all(walk.shift[axis]));
    }
    const Floats entry = most(most(in[0], all(0)), most(in[1], in[2]));
    const Floats exit = least(least(out[0], all(walk.distance)), least(out[1], out[2])) * exit_margin;
    const Ints order = unpack_places(node.orders[walk.octant]);
    const unsigned met = bits_of(pick(entry <= exit, order));
    const Ints places = pick(order, unpack_places(packed_places[met]));
    std::uint32_t* const top = walk.top;
    store(top, pick(load<Ints>(&node.children), places));
    if (wanted == Wanted::nearest) store(top + capacity_, pick(entry, places));
    walk.top = top + std::popcount(met);
  }

  VECTOR_CODE void pass_leaf(Walk& walk) const {
    const VectorBvh::Leaf& leaf = leaves_[walk.child / 2];
    const Crossing crossing = cross(walk, leaf);
    const Ints is_see_through = load<Ints>(&leaf.triangles) >= first_see_through_;
    const Floats start = reinterpret_cast<Floats>(reinterpret_cast<Ints>(all(walk.after)) & is_see_through);
    const Ints is_hit = crossing.is_inside & (crossing.distance > start) & (crossing.distance < walk.distance);
    if (wanted == Wanted::any_opaque) {
      const std::uint32_t is_blocked = bits_of(is_hit & ~is_see_through) != 0 ? 1 : 0;
      walk.met_see_through |= bits_of(is_hit) != 0;
      walk.hit += is_blocked;
      walk.top[-1] = (walk.top[-1] & (is_blocked - 1)) | done * is_blocked;
      return;
    }

    const Floats distances = is_hit ? crossing.distance : all(walk.distance);
    const Floats nearest = least_lane(distances);
    const unsigned lanes = bits_of(is_hit & (distances == nearest));
    const std::array<std::uint32_t, 2> hits{walk.child / 2 * width + std::countr_zero(lanes), walk.hit};
    walk.hit = hits[std::countr_zero(lanes) / 32];
    walk.distance = nearest[0];
  }

  /// Of the last eight. Any below them are found to be too far when their turn comes.
  VECTOR_CODE void drop_far_entries(Walk& walk) const {
    std::uint32_t* const last = walk.top - width;
    const auto entries = load<Floats>(last + capacity_);
    const unsigned kept = bits_of(entries <= walk.distance * exit_margin);
    const Ints places = unpack_places(packed_places[kept]);
    store(last, pick(load<Ints>(last), places));
    store(last + capacity_, pick(entries, places));
    walk.top = last + std::popcount(kept);
  }

  const VectorBvh::Node* nodes_;
  const VectorBvh::Leaf* leaves_;
  int first_see_through_;
  std::size_t capacity_;
  std::array<Walk, CpuTracer::packet_size> walks_;
};

class VectorTracer final : public CpuTracer {
 public:
  explicit VectorTracer(VectorBvh bvh) : bvh_(std::move(bvh)) {}

  void first_hits(std::span<const shader::Ray> rays, shader::Hit* hits) const override {
    next_hits(rays, nullptr, hits);
  }

  [[gnu::flatten]] VECTOR_CODE void next_hits(std::span<const shader::Ray> rays, const float* after,
                                              shader::Hit* hits) const override {
    const Walks<Wanted::nearest> walks(bvh_, rays, after);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const Walk& walk = walks[i];
      shader::Hit& hit = hits[rays[i].slot];
      hit.distance = walk.distance;
      hit.triangle = hit.instance = shader::none;
      hit.barycentric = {0, 0};
      hit.padding = 0;
      if (walk.hit == shader::none) continue;
      const VectorBvh::Leaf& leaf = bvh_.leaves[walk.hit / width];
      const Crossing crossing = cross(walk, leaf);
      const Ints lane = Ints{} + static_cast<int>(walk.hit);
      const float scale = 1 / pick(crossing.determinant, lane)[0];
      hit.barycentric = {pick(crossing.edges[1], lane)[0] * scale, pick(crossing.edges[2], lane)[0] * scale};
      hit.triangle = leaf.triangles[walk.hit % width] |
                     (std::bit_cast<std::uint32_t>(scale * walk.per_depth) & shader::hit_back_face);
    }
  }

  [[gnu::flatten]] VECTOR_CODE void blockers(std::span<const shader::Ray> rays, Blocker* found) const override {
    const Walks<Wanted::any_opaque> walks(bvh_, rays, nullptr);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      found[i] = walks[i].hit != shader::none ? Blocker::opaque
                 : walks[i].met_see_through   ? Blocker::see_through
                                              : Blocker::nothing;
    }
  }

 private:
  VectorBvh bvh_;
};

}  // namespace

std::unique_ptr<CpuTracer> make_vector_tracer(const Geometry& geometry) {
  if (!has_avx2() || !geometry.instances.empty() || geometry.flattened().traced_count() == 0) return nullptr;
  return std::make_unique<VectorTracer>(build_vector_bvh(geometry));
}

}  // namespace lightkiln

#else

std::unique_ptr<lightkiln::CpuTracer> lightkiln::make_vector_tracer(const Geometry& /*geometry*/) { return nullptr; }

#endif
