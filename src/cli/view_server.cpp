#include "cli/view_server.hpp"

#include <httplib.h>

#include <algorithm>
#include <mutex>
#include <thread>

#include "cli/viewer_files.hpp"
#include "core/key.hpp"
#include "render/draw.hpp"
#include "render/viewer_scene.hpp"
#include "settings/options.hpp"
#include "system/files.hpp"
#include "system/process.hpp"

namespace lightkiln::cli {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* loopback = "127.0.0.1";
constexpr int forbidden = 403;
constexpr int not_found = 404;
constexpr int unprocessable = 422;

void send(Response& response, std::span<const std::byte> bytes, const char* type = "application/octet-stream") {
  response.set_content(reinterpret_cast<const char*>(bytes.data()), bytes.size(), type);
}

/// A page of another site can give its own name this machine's address, but it cannot change the name that it asks for.
bool is_from_our_page(const Request& request) {
  const std::string host = request.get_header_value("Host");
  const std::string name = host.substr(0, host.find(':'));
  const bool is_foreign = request.get_header_value("Sec-Fetch-Site") == "cross-site" && request.path != "/";
  return (name == loopback || name == "localhost") && !is_foreign;
}

/// A picture ends when the server does, and has nothing to say.
class Quiet final : public Observer {
 public:
  explicit Quiet(Observer& user) : user_(user) {}
  bool cancelled() override { return user_.cancelled(); }

 private:
  Observer& user_;
};

/// The bake as it is on the disk, which may be baked again meanwhile.
class ViewedBake {
 public:
  ViewedBake(std::filesystem::path folder, Observer& observer) : folder_(std::move(folder)), quiet_(observer) {
    load();
  }

  /// Only what the manifest lists, and no link that could lead out of the folder.
  void send_file(const std::string& name, Response& response) const {
    const StoredBake bake(folder_);
    if ((name != manifest_name && !bake.files().contains(name)) || os::is_link(folder_ / name)) {
      response.status = not_found;
      return;
    }
    bake.read(name, [&](const SharedBytes& bytes) { send(response, bytes.span()); });
  }

  /// Differs for each bake, and is empty while the folder has no manifest.
  [[nodiscard]] std::string version() const try {
    return checksum(read_input_file(folder_ / manifest_name, "the manifest").span()).hex();
  } catch (const Error&) {
    return {};
  }

  void send_scene(Response& response) {
    const std::scoped_lock lock(mutex_);
    load();
    send(response, write_viewer_scene(baked_));
  }

  void send_reference(const Request& request, Response& response) {
    RenderSettings settings{.view = View::reference, .antialias = 1};
    for (const Field<RenderSettings>& option : render_options()) {
      const std::string name(option.name);
      constexpr Names<7> allowed{"eye", "target", "fov", "width", "height", "exposure", "samples"};
      if (std::ranges::count(allowed, name) > 0 && request.has_param(name.c_str()))
        set_option(option, request.get_param_value(name.c_str()), settings);
    }
    const std::scoped_lock lock(mutex_);
    send(response, to_display_png(draw(baked_, settings, quiet_), settings), "image/png");
  }

 private:
  void load() {
    StoredBake bake(folder_);
    if (bake.manifest == manifest_) return;
    baked_ = load_baked_scene(bake, {.view = View::reference}, quiet_);
    manifest_ = std::move(bake.manifest);
  }

  std::filesystem::path folder_;
  Quiet quiet_;
  std::mutex mutex_;
  OrderedJson manifest_;
  BakedScene baked_;
};

void answer(ViewedBake& bake, const Request& request, Response& response) try {
  constexpr std::string_view bake_prefix = "/bake/";
  const std::string name = request.path == "/" ? "viewer/index.html" : request.path.substr(1);
  if (!is_from_our_page(request)) {
    response.status = forbidden;
  } else if (const std::optional<std::string_view> text = find_viewer_file(name)) {
    send(response, std::as_bytes(std::span(*text)), name.ends_with(".js") ? "text/javascript" : "text/html");
  } else if (request.path.starts_with(bake_prefix)) {
    bake.send_file(request.path.substr(bake_prefix.size()), response);
  } else if (name == "version") {
    response.set_content(bake.version(), "text/plain");
  } else if (name == "scene") {
    bake.send_scene(response);
  } else if (name == "reference.png") {
    bake.send_reference(request, response);
  } else {
    response.status = not_found;
  }
} catch (const Error& error) {
  response.status = unprocessable;
  response.set_content(error.what(), "text/plain");
}

}  // namespace

void serve_view(const std::filesystem::path& folder, int port,
                const std::function<void(const std::string& url)>& on_ready, Observer& observer) {
  using namespace std::chrono_literals;
  ViewedBake bake(folder, observer);
  httplib::Server server;
  server.set_default_headers({{"Cache-Control", "no-store"}, {"X-Content-Type-Options", "nosniff"}});
  // An idle connection holds up the end for this long.
  server.set_keep_alive_timeout(1);
  // By default it would share a port that another server has.
  server.set_socket_options([](socket_t socket) { os::keep_port_exclusive(socket); });
  server.Get("/.*", [&](const Request& request, Response& response) { answer(bake, request, response); });
  const int bound = port == 0 ? server.bind_to_any_port(loopback) : server.bind_to_port(loopback, port) ? port : -1;
  if (bound < 0)
    throw Error(Failure::usage, fmt::format("port {} cannot be opened; give another --port, or none", port));

  const std::jthread stopper([&](const std::stop_token& token) {
    for (; !token.stop_requested(); std::this_thread::sleep_for(50ms)) {
      if (observer.cancelled()) server.stop();
    }
  });
  on_ready(fmt::format("http://{}:{}/", loopback, bound));
  server.listen_after_bind();
}

}  // namespace lightkiln::cli
