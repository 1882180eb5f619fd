// Marks what the shared library exports.
#pragma once

#if !defined(_WIN32)
#define LIGHTKILN_API __attribute__((visibility("default")))
#elif defined(LIGHTKILN_BUILDING)
#define LIGHTKILN_API __declspec(dllexport)
#else
#define LIGHTKILN_API
#endif
