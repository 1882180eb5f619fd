#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace lightkiln::cli {

void run_merge(const MergeArguments& arguments) {
  const Summary summary = with_console([&](Observer& console) {
    return merge({arguments.parts.begin(), arguments.parts.end()}, arguments.output, console, arguments.threads);
  });
  print_summary(fmt::format("Merged {} shards into {}", arguments.parts.size(), arguments.output), summary,
                arguments.json);
}

}  // namespace lightkiln::cli
