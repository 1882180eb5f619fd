#include "backend/cpu/processor.hpp"

namespace lightkiln {

std::string processor_kind() {
#ifdef __x86_64__
  const std::string maker = __builtin_cpu_is("intel") ? "Intel" : __builtin_cpu_is("amd") ? "AMD" : "x86-64";
  if (__builtin_cpu_supports("avx512vl")) return maker + " with AVX-512";
  if (__builtin_cpu_supports("avx2")) return maker + " with AVX2";
  return maker + (__builtin_cpu_supports("avx") ? " with AVX" : " with SSE4.2");
#else
  return "a processor other than x86-64";
#endif
}

}  // namespace lightkiln
