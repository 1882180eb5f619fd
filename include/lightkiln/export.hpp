// Marks what the shared library exports.
#pragma once

/// Marks what the shared library offers.
#define LIGHTKILN_API __attribute__((visibility("default")))
