#include "cli/commands.hpp"
#include "core/decimal.hpp"

namespace lightkiln::cli {

void run_compare(const CompareArguments& arguments) {
  const double most = arguments.max_error ? number_flag("max-error", *arguments.max_error, 0, 1e9)
                                          : std::numeric_limits<double>::infinity();
  const auto [relative, rmse, flip] = compare(arguments.image, arguments.reference, arguments.heat_map);
  if (arguments.json) {
    fmt::print("{{\"relative_error\": {:.6g}, \"rmse\": {:.6g}, \"flip\": {:.6g}, \"passed\": {}}}\n", relative, rmse,
               flip, relative <= most);
  } else {
    fmt::print("relative error  {:.4f}\nRMSE            {}\nFLIP            {:.4f}\n", relative, decimal(rmse, 4),
               flip);
  }
  if (relative <= most) return;
  throw Error(Failure::quality_gate,
              fmt::format("{}: its relative error against {} is {}, past --max-error {}; --heat-map shows where",
                          arguments.image, arguments.reference, decimal(relative, 4), as_typed(most)));
}

}  // namespace lightkiln::cli
