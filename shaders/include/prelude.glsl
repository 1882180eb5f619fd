// clang-format off
// The GLSL meaning of the words that let a pass compile as C++ too; backend/cpu/passes.cpp has the other.
#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_samplerless_texture_functions : require

#define CONSTANT const
#define FUNCTION
#define OUT(Type) out Type
#define INOUT(Type) inout Type
#define IN(Type) Type
#define UNROLL [[unroll]]
#define DONT_UNROLL [[dont_unroll]]
#define HAS(feature) ((features & (feature)) != 0u)
#define ADD_IN_BATCH atomicAdd

#include "include/types.glsl"

layout(local_size_x = workgroup_size) in;
layout(constant_id = 0) const uint features = 0u;

#define INPUT(slot, Type, name) layout(binding = slot, std430) restrict readonly buffer name##_block { Type name[]; };
#define OUTPUT(slot, Type, name) layout(binding = slot, std430) restrict buffer name##_block { Type name[]; };
#define FETCHED(slot, Type, name) layout(binding = slot) uniform utextureBuffer name;
#define SCRATCH(slot, Type, name) OUTPUT(slot, Type, name)
#include "include/buffers.glsl"

#define PASS_UP_TO(name, Parameters, end)                                                                 \
  layout(push_constant) uniform PushConstants { uint first_thread; uint end_thread; Parameters pushed; }; \
  void name(uint i, Parameters params);                                                                   \
  void main() {                                                                                           \
    uint i = first_thread + gl_GlobalInvocationID.x;                                                      \
    if (i < (end)) name(i, pushed);                                                                       \
  }                                                                                                       \
  void name(uint i, Parameters params)
#define PASS(name, Parameters) PASS_UP_TO(name, Parameters, end_thread)
#define QUEUE_PASS(name, Parameters) PASS_UP_TO(name, Parameters, queues[pushed.queue].size)
