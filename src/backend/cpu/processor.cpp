#include "backend/cpu/processor.hpp"

#include "system/process.hpp"

namespace lightkiln {
namespace {

std::string maker_and_instructions() {
#ifdef __x86_64__
  const std::string maker = __builtin_cpu_is("intel") ? "Intel" : __builtin_cpu_is("amd") ? "AMD" : "x86-64";
  if (__builtin_cpu_supports("avx512vl")) return maker + " with AVX-512";
  if (__builtin_cpu_supports("avx2")) return maker + " with AVX2";
  return maker + (__builtin_cpu_supports("avx") ? " with AVX" : " with SSE4.2");
#else
  return "a processor other than x86-64";
#endif
}

}  // namespace

std::string processor_kind() { return maker_and_instructions() + " under " + std::string(os::system_name()); }

bool has_avx2() {
#ifdef __x86_64__
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi") &&
         __builtin_cpu_supports("bmi2");
#else
  return false;
#endif
}

}  // namespace lightkiln
