#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace lightkiln::cli {

void run_encode(const EncodeArguments& arguments) {
  Settings settings = arguments.config ? read_config(*arguments.config) : Settings{};
  arguments.flags.apply(settings.encode);
  const Summary summary = with_console([&](Observer& console) {
    return encode(arguments.folder, settings.encode, console, arguments.strict || settings.strict, arguments.threads);
  });
  print_summary("Encoded " + arguments.folder, summary, arguments.json);
}

}  // namespace lightkiln::cli
