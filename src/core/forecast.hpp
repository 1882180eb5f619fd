// How long a whole run will still take.
#pragma once

#include <map>
#include <optional>
#include <string>

namespace lightkiln {

/// Starts from the work that each stage is expected to have, and learns how fast this machine does it. A stage that has
/// not run yet is taken to go as the others of its worker have. Work is in seconds of any one machine, and times are
/// seconds from any one start.
class Forecast {
 public:
  enum class Worker { host, device };

  struct Expectation {
    Worker worker = Worker::host;
    double work = 0;
    /// How often the stage is entered, to do an equal share. With 0, begin_part() tells of each share, and no time is
    /// given until one has been timed: these are the stages that decide it.
    int visits = 1;
  };

  /// Replaces what was expected of the stage before.
  void expect(const std::string& stage, const Expectation& expectation);
  /// All that is expected is to do again, at the speeds that have been seen.
  void start_over();

  /// Leaves the stage before.
  void enter(const std::string& stage, double now);
  void begin_part(double work);
  /// Of the visit or the part.
  void reach(double fraction, double now);

  /// Of the whole time. It never falls.
  [[nodiscard]] double fraction() const { return fraction_; }
  [[nodiscard]] std::optional<double> seconds_left() const { return seconds_left_; }

  /// When the run will end, if that is known better than from its work.
  std::optional<double> end;

 private:
  struct Pace {
    double work = 0;
    double seconds = 0;
  };
  struct Stage : Expectation {
    double done = 0;
    double part_start = 0;
    double part = 0;
    Pace seen;
  };

  void record(Stage& stage, double done, double now);
  [[nodiscard]] double seconds_for(const Stage& stage) const;
  [[nodiscard]] bool has_timed_enough() const;

  std::map<std::string, Stage> stages_;
  Stage* current_ = nullptr;
  double recorded_at_ = 0;
  double estimated_at_ = 0;
  double fraction_ = 0;
  std::optional<double> seconds_left_;
};

}  // namespace lightkiln
