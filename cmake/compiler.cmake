# What each kind of compiler is told. All flags stand here.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_C_VISIBILITY_PRESET hidden)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # clang-cl takes Clang's flags behind a prefix.
  if(MSVC)
    set(prefix /clang:)
  endif()
  set(warning_flags -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # It takes the sources that compile as one for headers.
    list(APPEND warning_flags -Wno-subobject-linkage)
  endif()
  # Geometry on the host counts on products that round alike wherever they stand, and arm64 would fuse some.
  set(code_flags -fno-math-errno -ffp-contract=off -fsigned-char)
  set(tracer_flags -ffp-contract=fast)
  # Nothing reads the floating-point flags, and keeping them exact would keep loops with choices from being vectorized.
  set(pass_flags -ffp-contract=fast -fno-trapping-math)
  set(light_flags -O1)
  set(test_flags -O0)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES arm64)
    # SSE4 rounding and POPCNT, which every x86 processor since 2009 has.
    list(APPEND code_flags -march=x86-64-v2)
  endif()
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC cannot align the stack for AVX on Windows, so the assembler makes every move one that needs no alignment.
    list(APPEND code_flags -Wa,-muse-unaligned-vector-move -Wa,-mbig-obj)
  endif()
  foreach(flags warning_flags code_flags tracer_flags pass_flags light_flags test_flags)
    list(TRANSFORM ${flags} PREPEND "${prefix}")
  endforeach()
elseif(MSVC)
  message(WARNING "The source uses the vector types of GCC and Clang. Give -T ClangCL for Visual Studio's Clang.")
endif()
if(MSVC)
  list(APPEND code_flags /utf-8 /bigobj)
endif()

if(LIGHTKILN_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
    message(FATAL_ERROR "LIGHTKILN_FUZZ needs Clang; use scripts/fuzz")
  endif()
  add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

function(lightkiln_compile_options target)
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${warning_flags};${code_flags}>")
  target_compile_definitions(${target} PRIVATE LIGHTKILN_BUILDING $<$<PLATFORM_ID:Windows>:NOMINMAX WIN32_LEAN_AND_MEAN>)
  set_target_properties(${target} PROPERTIES COMPILE_WARNING_AS_ERROR ${LIGHTKILN_WERROR})
endfunction()
