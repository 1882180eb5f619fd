// The texels of a lightmap or of the radiance cache, as the device keeps them.
//
// All pages stand one below the other in one image, and a texel's index is its pixel's in that image.
#ifndef LIGHTKILN_TEXEL_TYPES
#define LIGHTKILN_TEXEL_TYPES

struct TexelGrid {
  uint width;
  uint pixels;
  uint is_smooth;  // Whether vertex normals and normal maps count.
};

// One side of a world triangle, laid on a page.
struct Facet {
  vec2 corner0;  // In texels of its page.
  vec2 corner1;
  vec2 corner2;
  uint triangle;  // | hit_back_face for its back.
  uint page_top;  // The first row of its page; none if it is not baked.
};

CONSTANT uint raster_block_side = 8u;

// One facet over one block of texels.
struct RasterBlock {
  uint facet;
  uint corner;  // Its first texel on the page: x | y << 16.
};

// Marks a facet that touches a point's cell without covering the point, so that it loses to any that does.
CONSTANT uint facet_only_touches = 0x80000000u;

// What the rasterizer has found in a pixel. All bits are set at first.
struct Coverage {
  uint first_facet;
  uint last_facet;  // Counted down from the highest index.
  uint untouched;   // A bit for each point that no facet covers; above them, one for each whose cell none touches.
};

CONSTANT uint texel_all_points = 0xFFFFu;  // A bit for each point that stands for it.
CONSTANT uint texel_anchor_shift = 16u;    // Four bits: the point nearest their middle.
CONSTANT uint texel_mixed = 1u << 20u;     // Its points lie on several facets.
CONSTANT uint texel_sliver = 1u << 21u;    // Facets only touch it, so its points lie on their edges.
CONSTANT uint texel_covered = 1u << 22u;   // Another surface lies right on top of it, as a rug does.
CONSTANT uint texel_cut = 1u << 23u;       // Another surface stands on it.
CONSTANT uint texel_strip_x = 1u << 24u;   // It lies in a strip one texel wide, which runs along x.
CONSTANT uint texel_strip_y = 1u << 25u;

struct Texel {
  uint chart;   // none for a pixel that no facet touches.
  uint facets;  // The facet of all its points or, if it is mixed, where their facets start in point_facets.
  uint bits;
  float lift_scale;  // Below 1 where the smooth surface would run into other geometry.
};

// The middle of a texel's points.
struct TexelSite {
  vec3 origin;
  float size;  // The side of a square with its area.
  vec3 normal;
  uint face_normal;
};

// Which texels `mark_texels` picks.
CONSTANT uint choose_mixed = 0u;
CONSTANT uint choose_at_cover_edge = 1u;
CONSTANT uint choose_cut = 2u;
CONSTANT uint marks_per_run = 256u;

// What one point of a cut texel sees of the others.
struct PointView {
  uint from;  // none if there is nothing to look at.
  uint seen;
  uint behind_back_faces;
};

// The sides of a texel's 4 x 4 squares.
CONSTANT uint square_sides = 40u;

// A point on the border of a chart.
struct BorderPoint {
  uint facet;
  uint edge;
  float along;
};

struct SeamSide {
  vec2 place;      // In texels of its texel's page.
  uint texel;      // none if the surface does not go on.
  uint direction;  // Of a link that crosses from the first side to the second.
};

// A point where one smooth surface goes on in another place of the atlas, whatever object that belongs to.
struct SeamPoint {
  SeamSide sides[2];
};

FUNCTION bool is_empty(IN(Texel) texel) { return texel.chart == none; }
FUNCTION bool has(IN(Texel) texel, uint bit) { return (texel.bits & bit) != 0u; }
FUNCTION uint points_of(IN(Texel) texel) { return texel.bits & texel_all_points; }
FUNCTION uint anchor_of(IN(Texel) texel) { return (texel.bits >> texel_anchor_shift) & 15u; }

// The step on the page of a link in one of the directions +x, +y, -x and -y.
FUNCTION ivec2 link_step(uint direction) {
  int forward = direction < 2u ? 1 : -1;
  return (direction & 1u) == 0u ? ivec2(forward, 0) : ivec2(0, forward);
}

FUNCTION uint opposite(uint direction) { return direction ^ 2u; }

// A texel has a link in each direction: none, or the next texel with the direction that goes on straight from there.
// The two directions differ where a link crosses into a chart that is turned.
struct Links {
  uint to[4];
};

FUNCTION uint link_to(uint texel, uint direction) { return texel << 2u | direction; }
FUNCTION uint linked_texel(uint link) { return link >> 2u; }
FUNCTION uint link_direction(uint link) { return link & 3u; }

#endif
