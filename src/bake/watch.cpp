#include "bake/watch.hpp"

#include <atomic>
#include <thread>

#include "bake/checks.hpp"
#include "bake/saved_files.hpp"
#include "bake/watched_bake.hpp"

namespace lightkiln {
namespace {

using namespace std::chrono_literals;

constexpr auto never = std::chrono::system_clock::time_point::max();
constexpr auto poll_interval = 25ms;
/// A scene that cannot be read does not tell which files it names, so it is tried again: after this long, or after
/// so many times as long as the last try took.
constexpr auto least_retry_interval = 1s;
constexpr int retry_idle_factor = 10;

/// Passes an update's messages on, and cancels it for a newer scene too.
class Interruptible final : public Observer {
 public:
  explicit Interruptible(Observer& user) : user_(user) {}

  void note(std::string_view message) override {
    // What was guessed about the scene is mostly the same at every save, and the summary tells the rest.
    if (notes_.emplace(message).second) user_.note(message);
  }
  void warn(std::string_view message) override { user_.warn(message); }
  void progress(std::string_view stage, double fraction) override { user_.progress(stage, fraction); }
  void estimate(double fraction, std::optional<double> seconds_left) override {
    user_.estimate(fraction, seconds_left);
  }
  bool cancelled() override { return is_outdated || user_.cancelled(); }

  std::atomic<bool> is_outdated = false;

 private:
  Observer& user_;
  std::set<std::string, std::less<>> notes_;
};

class Watcher {
 public:
  Watcher(const WatchedScene& watched, const WatchListener& listener, Observer& user)
      : watched_(watched), listener_(listener), user_(user), observer_(user) {
    files_.add(watched.scene, never);
    if (watched.config) files_.add(*watched.config, never);
    watch_.on_loaded = [&](const LoadedScene& input) {
      has_loaded_ = true;
      for (const std::filesystem::path& file : input.files) files_.add(file, started_);
      for (const std::filesystem::path& file : input.missing_files) files_.add(file, {});
    };
    watch_.on_rough = [&](const Summary& summary) {
      is_rough_ = true;
      listener.on_rough(summary);
    };
  }

  void run() {
    checked(settings());
    while (!user_.cancelled()) {
      update();
      if (observer_.is_outdated) {
        user_.note("a file was saved again, so the update starts over");
      } else {
        wait();
      }
    }
    if (is_rough_) user_.warn(rough_warning);
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] Settings settings() const {
    Settings settings = watched_.read_settings();
    settings.update = true;
    return settings;
  }

  /// Why the files cannot be baked as they are, if loading them tells.
  [[nodiscard]] std::optional<Error> try_loading() const try {
    Observer told_by_the_update;
    load_scene(watched_.scene, checked(settings()), told_by_the_update);
    return std::nullopt;
  } catch (const Error& error) {
    return error;
  } catch (const std::exception&) {
    return std::nullopt;  // The update meets it too, on the thread that can report it.
  }

  void update() {
    observer_.is_outdated = false;
    has_loaded_ = false;
    started_ = std::chrono::system_clock::now();
    bool broken_save = false;
    std::optional<Error> failure;
    try {
      // A save that is broken lets the update of the last good one finish.
      const std::jthread lookout([&](const std::stop_token& token) {
        for (; !token.stop_requested() && !observer_.is_outdated; std::this_thread::sleep_for(poll_interval)) {
          if (files_.poll()) observer_.is_outdated = !(broken_save = try_loading().has_value());
        }
      });
      const Summary summary = bake_watched(watched_.scene, watched_.output, settings(), watch_, observer_);
      is_rough_ = false;
      has_worked_ = true;
      failure_.clear();
      listener_.on_finished(summary);
    } catch (const Error& error) {
      const bool needs_user = error.failure() == Failure::device || error.failure() == Failure::output;
      if (error.failure() == Failure::bug || (needs_user && !has_worked_)) throw;
      if (error.failure() == Failure::device) watch_.device.reset();
      if (error.failure() != Failure::cancelled) failure = error;
    }
    is_unreadable_ = false;
    if (observer_.is_outdated) return;
    // What it lacked may have come since, in a file that is not yet watched.
    if (broken_save) {
      failure = try_loading();
      if (!failure) observer_.is_outdated = true;
    }
    is_unreadable_ = failure && failure->failure() == Failure::input && (broken_save || !has_loaded_);
    if (failure) fail(*failure);
  }

  void fail(const Error& error) {
    if (std::exchange(failure_, error.what()) != error.what()) listener_.on_failed(error);
  }

  /// Until there is something to try.
  void wait() {
    for (Clock::time_point retry = Clock::now() + least_retry_interval; !user_.cancelled();
         std::this_thread::sleep_for(poll_interval)) {
      if (files_.poll()) return failure_.clear();
      const Clock::time_point start = Clock::now();
      if (!is_unreadable_ || start < retry) continue;
      if (!try_loading()) return;
      retry =
          Clock::now() + std::max<Clock::duration>(least_retry_interval, retry_idle_factor * (Clock::now() - start));
    }
  }

  const WatchedScene& watched_;
  const WatchListener& listener_;
  Observer& user_;
  Interruptible observer_;
  SavedFiles files_;
  Watch watch_;
  std::chrono::system_clock::time_point started_;  ///< This update.
  bool has_worked_ = false;
  bool has_loaded_ = false;  ///< In this update.
  bool is_unreadable_ = false;
  bool is_rough_ = false;
  std::string failure_;  ///< Of the files as they were last saved.
};

}  // namespace

void watch_scene(const WatchedScene& watched, const WatchListener& listener, Observer& observer) {
  Watcher(watched, listener, observer).run();
}

}  // namespace lightkiln
