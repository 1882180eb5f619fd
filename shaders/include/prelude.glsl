// clang-format off
// The GLSL meaning of the words that let a pass compile as C++ too; backend/cpu/kernels.cpp has the other.
#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_samplerless_texture_functions : require

#define CONSTANT const
#define FUNCTION
#define OUT(Type) out Type
#define INOUT(Type) inout Type
#define IN(Type) Type
#define UNROLL [[unroll]]
#define HAS(feature) ((features & (feature)) != 0u)

#include "include/types.glsl"

layout(local_size_x = 64) in;
layout(constant_id = 0) const uint features = 0u;
layout(push_constant) uniform PushConstants { Params params; };

#define INPUT(slot, Type, name) layout(binding = slot, std430) restrict readonly buffer name##_block { Type name[]; };
#define OUTPUT(slot, Type, name) layout(binding = slot, std430) restrict buffer name##_block { Type name[]; };
#define TEXELS(slot, Type, name) layout(binding = slot) uniform utextureBuffer name;
#define SCRATCH(slot, Type, name) OUTPUT(slot, Type, name)
#include "include/buffers.glsl"

#define PASS_OVER(name, length)                                                       \
  void name(uint i);                                                                  \
  void main() {                                                                       \
    if (gl_GlobalInvocationID.x < (length)) name(gl_GlobalInvocationID.x);            \
  }                                                                                   \
  void name(uint i)
#define PASS(name) PASS_OVER(name, params.count)
#define RAY_PASS(name) PASS_OVER(name, queues[0].rays.w)
#define SHADOW_PASS(name) PASS_OVER(name, queues[0].shadows.w)
