// The viewer's shaders, which draw what `lightkiln render` does.
import { glslDeclarations, glslShader, glslStationaryLight } from "../src/core/shader-glsl.js";

export const VIEWS = ["lit", "light", "texels", "probes", "reference"];

const COMMON = `#version 300 es
  precision highp float;
  precision highp int;
  uniform vec3 eye;
  uniform mat3 camera_axes;
  // The tangents of half the field of view, and the near plane.
  uniform vec3 lens;
  uniform float exposure;
  uniform int view;
  const int view_light = ${VIEWS.indexOf("light")}, view_texels = ${VIEWS.indexOf("texels")};
  vec4 project(vec3 position) {
    vec3 local = (position - eye) * camera_axes;
    return vec4(local.xy / lens.xy, -local.z - 2.0 * lens.z, -local.z);
  }
  vec3 exposed(vec3 light) { return view == view_texels ? light : min(light * exposure, 6e4); }
`;

/** @type {(vertex: string, fragment: string) => string[]} */
const program = (vertex, fragment) => [COMMON + vertex, `${COMMON}out vec4 pixel;\n${fragment}`];

const SCREEN = `
  out vec2 place;
  void main() {
    place = vec2(gl_VertexID % 2, gl_VertexID / 2) * 4.0 - 1.0;
    gl_Position = vec4(place, 0.0, 1.0);
  }
`;

export const SKY = program(
  SCREEN,
  `
  in vec2 place;
  uniform highp sampler2D sky;
  uniform vec3 sky_color;
  void main() {
    vec3 d = normalize(camera_axes * vec3(place * lens.xy, -1.0));
    vec3 light = textureLod(sky, vec2(0.5 + atan(d.z, d.x) / 6.2831853, acos(d.y) / 3.1415927), 0.0).rgb * sky_color;
    pixel = vec4(view == view_texels ? vec3(0.02) : exposed(light), 1.0);
  }
`,
);

// Khronos PBR Neutral.
export const DISPLAY = program(
  SCREEN,
  `
  uniform highp sampler2D picture;
  vec3 tone_map(vec3 color) {
    float least = min(color.r, min(color.g, color.b));
    color -= least < 0.08 ? least - least * least / 0.16 : 0.04;
    float peak = max(color.r, max(color.g, color.b));
    if (peak < 0.76) return color;
    float new_peak = 1.0 - 0.0576 / (peak - 0.52);
    return mix(vec3(new_peak), color * (new_peak / peak), 1.0 / (0.15 * (peak - new_peak) + 1.0));
  }
  void main() {
    vec3 color = texelFetch(picture, ivec2(gl_FragCoord), 0).rgb;
    if (view != view_texels) color = tone_map(color);
    pixel = vec4(mix(color * 12.92, 1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, color)), 1.0);
  }
`,
);

const SURFACE_VERTEX = `
  layout(location = 0) in vec3 own_position;
  layout(location = 1) in vec3 own_normal;
  layout(location = 2) in vec4 own_color;
  layout(location = 3) in vec2 own_page_uv;
  layout(location = 4) in vec2 own_color_uv;
  layout(location = 5) in vec2 own_emission_uv;
  layout(location = 6) in vec2 own_transmission_uv;
  uniform mat4 to_world;
  uniform mat3x2 uv_transforms[3];
  out vec3 position, normal;
  out vec4 vertex_color;
  centroid out vec2 page_uv;
  out vec2 color_uv, emission_uv, transmission_uv;
  void main() {
    position = (to_world * vec4(own_position, 1.0)).xyz;
    normal = own_normal * inverse(mat3(to_world));
    vertex_color = own_color;
    page_uv = own_page_uv;
    color_uv = uv_transforms[0] * vec3(own_color_uv, 1.0);
    emission_uv = uv_transforms[1] * vec3(own_emission_uv, 1.0);
    transmission_uv = uv_transforms[2] * vec3(own_transmission_uv, 1.0);
    gl_Position = project(position);
  }
`;

/** @typedef {ReturnType<import("../src/core/bake.js").BakedLight<WebGLTexture>["shading"]>} Shading */

/** @type {(shading: NonNullable<Shading>, valueCount: number) => string} */
const bakedLight = ({ slots, plan }, valueCount) => glslDeclarations(slots, valueCount) + glslShader(plan);

/**
 * A surface that light passes is drawn twice: first to multiply what is behind it, and then to add its own light.
 * @type {(shading: Shading, valueCount: number) => string[]}
 */
export function surface(shading, valueCount) {
  const light = `
    mat4 shade = lk_shade(position, n, n, 1.0, page_uv);
    light = shade[0].rgb + lk_stationary_light(shade, n);`;
  const checker = `
    ivec2 texel = ivec2(page_uv * vec2(textureSize(lk_page, 0)));
    checker = (texel.x + texel.y) % 2 == 0 ? vec3(0.8) : vec3(0.2, 0.3, 0.5);`;
  return program(
    SURFACE_VERTEX,
    `
    ${shading ? bakedLight(shading, valueCount) + glslStationaryLight(shading.plan.manifest) : ""}
    in vec3 position, normal;
    in vec4 vertex_color;
    centroid in vec2 page_uv;
    in vec2 color_uv, emission_uv, transmission_uv;
    uniform sampler2D color_texture, emission_texture, transmission_texture;
    uniform vec4 color;
    uniform vec3 emission;
    uniform float transmission, cutoff, own_light;
    uniform bool blends, multiplies;
    void main() {
      vec3 flat_normal = cross(dFdx(position), dFdy(position));
      vec3 n = normalize(normal == vec3(0.0) ? flat_normal : gl_FrontFacing ? normal : -normal);
      vec4 base = color * vertex_color * texture(color_texture, color_uv);
      vec3 glow = emission * texture(emission_texture, emission_uv).rgb;
      float passes = transmission * texture(transmission_texture, transmission_uv).r;
      float coverage = blends ? base.a : 1.0;
      if (base.a < cutoff) discard;
      pixel = vec4(1.0 - coverage + base.rgb * (coverage * passes), 1.0);
      if (multiplies) return;

      vec3 light = vec3(own_light);
      vec3 checker = vec3(0.8, 0.4, 0.1);
      ${shading ? light : ""}
      ${shading?.plan.page ? checker : ""}
      if (view == view_texels) light = checker * (0.7 + 0.3 * dot(n, vec3(0.3, 0.8, 0.52)));
      light *= 1.0 - passes;
      if (view != view_texels && view != view_light) light = light * base.rgb + glow;
      pixel.rgb = exposed(light * coverage);
    }
  `,
  );
}

/**
 * Each instance is a probe, whose sphere is drawn on a square that faces the eye.
 * @type {(shading: NonNullable<Shading>, valueCount: number) => string[]}
 */
export const probes = (shading, valueCount) =>
  program(
    `
    layout(location = 0) in vec4 sphere;
    layout(location = 1) in vec4 own_texel;
    flat out vec4 texel;
    flat out mat3 axes;
    out vec2 corner;
    void main() {
      vec3 back = normalize(eye - sphere.xyz);
      vec3 right = normalize(cross(camera_axes[1], back));
      axes = mat3(right, cross(back, right), back);
      texel = own_texel;
      corner = vec2(gl_VertexID % 2, gl_VertexID / 2) * 2.0 - 1.0;
      gl_Position = project(sphere.xyz + axes * vec3(corner, 1.0) * sphere.w);
      // The nearest would fill the picture.
      if (project(sphere.xyz).w < 12.0 * sphere.w) gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
    }`,
    `
    ${bakedLight(shading, valueCount)}
    flat in vec4 texel;
    flat in mat3 axes;
    in vec2 corner;
    void main() {
      float inside = 1.0 - dot(corner, corner);
      if (inside < 0.0) discard;
      LkProbe probe = lk_fetch(texel.xyz);
      vec3 rim = texel.w == 0.0 ? vec3(0.1, 1.0, 0.1) : texel.w == 1.0 ? vec3(1.0, 0.8, 0.05) : vec3(1.0, 0.08, 0.05);
      vec3 light = lk_diffuse(probe, axes * vec3(corner, sqrt(inside)));
      pixel = vec4(exposed(inside < 0.3 ? rim * lk_luminance(probe.sh[0]) : light), 1.0);
    }`,
  );
