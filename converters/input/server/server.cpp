#include "converters/input/server/server.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <fstream>
#include <set>
#include <sstream>
#include <system_error>
#include <thread>
#include <utility>

#include "core/io/path.hpp"
#include "core/io/stored_tree.hpp"
#include "core/limits.hpp"

namespace haul::server {
namespace {

/// A bundle is hundreds of small files, so that waiting for answers takes most of the time.
constexpr std::size_t kConnections = 10;

// The limits of a listing, over all of its folders. They bound the memory that it can take.
constexpr std::size_t kMostListedBytes = 48 << 20, kMostTags = 2'000'000, kMostFolders = 10'000;

[[noreturn]] void fail_limit(std::string_view what, std::string_view limit) {
  throw Failure({.code = Code::limit_exceeded,
                 .message = fmt::format("{} is past the limit of {}.", what, limit),
                 .advice = {"Give the address of the database itself.", "no-size-limit",
                            "lift the limits on size"}});
}

std::string read_authority(const std::string& path) {
  if (path.empty()) return {};
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  if (text.str().find("-----BEGIN ") == std::string::npos) {
    fail_usage(fmt::format("{} cannot be read as a certificate.", path),
               "Name a file in PEM form, which has a line with BEGIN CERTIFICATE.");
  }
  return text.str();
}

Url parse_address(const std::string& address) {
  const std::optional<Url> url = Url::parse(address);
  if (url) return *url;
  // It is not quoted, in case a password in it is what made it wrong.
  fail_usage("An input starts like an address, but is none.",
             "Write it like https://example.com/ann/OmniFocus.ofocus.");
}

}  // namespace

/// Lists an address and all below it, level by level.
class Server::Walk {
 public:
  explicit Walk(Server& server) : server_(server) {}

  Contents run() {
    for (next_ = {{"", server_.session_.named}}; !next_.empty();) {
      const std::vector<Folder> level = std::exchange(next_, {});
      server_.share_out(level.size(),
                        [&](std::size_t i, Client& client) { visit(level[i], client); });
    }
    std::sort(contents_.outside.begin(), contents_.outside.end());
    return std::move(contents_);
  }

 private:
  struct Folder {
    std::string path;
    Url url;
  };

  void visit(const Folder& folder, Client& client) {
    std::string xml;
    bool is_absent = false;
    const auto receive = [&](std::string_view piece) {
      bytes_ += piece.size();
      tags_ += static_cast<std::size_t>(std::count(piece.begin(), piece.end(), '<'));
      if (server_.size_limits_ && (bytes_ > kMostListedBytes || tags_ > kMostTags)) {
        fail_limit("The listing of " + server_.address_, "48 MiB or two million tags");
      }
      xml += piece;
    };
    const auto finish = [&](const Url& url) {
      const std::lock_guard lock(mutex_);
      FolderListing listing = parse_listing(std::move(xml), url);
      is_absent = listing.is_absent;
      if (!is_absent) add(folder.path, url, std::move(listing));
    };
    const Body body{[&] { xml.clear(); }, receive, finish};
    if (client.request(Method::list, folder.url, body) && !is_absent) return;
    if (!folder.path.empty()) throw Failure(input_changed(folder.path));
    throw Failure({.code = Code::unrecognised_input,
                   .message = fmt::format("{} does not exist on the server.", server_.address_),
                   .advice = "Check its spelling and case, or give the folder that holds it."});
  }

  void add(const std::string& path, const Url& url, FolderListing listing) {
    if (path.empty()) contents_.folder = url;
    if (path.empty() && !listing.self.is_folder && listing.entries.empty()) {
      contents_.folder.path.resize(url.path.rfind('/') + 1);
      contents_.file = listing.self.name = percent_decoded(file_name(url.path));
      contents_.files[contents_.file] = {url, listing.self};
      return;
    }
    for (std::string& href : listing.outside) contents_.outside.emplace_back(path, std::move(href));
    for (Entry& entry : listing.entries) {
      std::string inner = join_path(path, entry.name);
      if (std::count(inner.begin(), inner.end(), '/') >= kDeepestFolder) {
        throw Failure({.code = Code::limit_exceeded,
                       .message = fmt::format("{} is past the limit of {} folders in depth.",
                                              server_.address_, kDeepestFolder),
                       .advice = "Give the address of the database itself."});
      }
      if (!entry.is_folder) {
        contents_.files[inner] = {url.inside(entry.name), std::move(entry)};
      } else if (folders_.insert(inner).second) {
        next_.push_back({std::move(inner), url.inside(entry.name + '/')});
      }
    }
    if (server_.size_limits_ && folders_.size() > kMostFolders) {
      fail_limit(server_.address_, "10,000 folders");
    }
  }

  Server& server_;
  std::atomic<std::size_t> bytes_{0}, tags_{0};
  std::mutex mutex_;
  Contents contents_;
  std::set<std::string> folders_;
  std::vector<Folder> next_;
};

Server::Server(const std::string& address, const ServerAccess& access, bool size_limits, Host& host)
    : address_(address),
      size_limits_(size_limits),
      session_{.named = parse_address(address),
               .access = access,
               .authority = read_authority(access.ca_file)},
      space_(std::make_shared<DownloadSpace>()) {
  for (std::size_t i = 0; i < kConnections; ++i) clients_.emplace_back(session_);
  std::string& user = session_.access.user;
  if (user.empty()) user = session_.named.user;
  if (user.empty()) return;
  const Secret* password =
      host.server_password ? host.server_password(user, session_.named.host) : nullptr;
  if (password == nullptr) {
    throw Failure({.code = Code::password_required,
                   .message = fmt::format("The account \"{}\" on {} needs its password.", user,
                                          session_.named.host),
                   .advice = {"", "server-password-file", "give it"}});
  }
  session_.password = std::make_shared<Secret>(password->view());
}

Contents Server::list() {
  const std::lock_guard lock(mutex_);
  return Walk(*this).run();
}

void Server::download(const std::vector<const RemoteFile*>& files, Progress& progress) {
  const std::lock_guard lock(mutex_);
  std::vector<std::pair<const RemoteFile*, Download*>> wanted;
  std::uint64_t bytes = 0;
  for (const RemoteFile* file : files) {
    Download& download = downloads_[key_of(*file)];
    if (download) continue;
    wanted.emplace_back(file, &download);
    bytes += file->entry.size.value_or(0);
  }
  progress.begin(kDownloading, bytes);
  share_out(wanted.size(), [&](std::size_t i, Client& client) {
    *wanted[i].second = fetch(*wanted[i].first, client, progress);
  });
}

std::unique_ptr<File> Server::open(const RemoteFile& file) {
  const std::lock_guard lock(mutex_);
  Download& download = downloads_[key_of(file)];
  if (!download) {
    Progress unseen;
    download = fetch(file, clients_.front(), unseen);
  }
  return download ? space_->open(download) : nullptr;
}

std::string Server::key_of(const RemoteFile& file) {
  return fmt::format("{} {} {}", file.url.str(), file.entry.size.value_or(0), file.entry.version);
}

Server::Download Server::fetch(const RemoteFile& file, Client& client, Progress& progress) {
  const std::optional<std::uint64_t> listed = file.entry.size;
  const auto download = std::make_shared<DownloadSpace::Download>();
  std::uint64_t shown = 0;
  const auto receive = [&](std::string_view piece) {
    const std::uint64_t size = download->size + piece.size();
    if (listed && size > *listed) throw Failure(input_changed(file.entry.name));
    if (!listed && size_limits_ && size > limits::kDocumentBytes) {
      fail_limit(file.entry.name, "2 GiB for a file of unknown size");
    }
    space_->append(*download, piece);
    if (listed && size > shown) progress.advance(size - std::exchange(shown, size));
  };
  // A body that ends with its connection gives no other sign of having been cut.
  const auto finish = [&](const Url& /*url*/) {
    if (listed && download->size != *listed) throw Failure(input_changed(file.entry.name));
  };
  if (client.request(Method::get, file.url, {[&] { *download = {}; }, receive, finish})) {
    return download;
  }
  if (file.is_listed) throw Failure(input_changed(file.entry.name));
  return nullptr;
}

void Server::share_out(std::size_t count, const std::function<void(std::size_t, Client&)>& work) {
  std::atomic<std::size_t> next{0};
  std::atomic<bool> has_failed{false};
  std::mutex failing;
  std::exception_ptr first;
  // After a change, the requests under way are finished, so that no file is fetched twice.
  const auto fail = [&](bool is_final) {
    const std::lock_guard lock(failing);
    if (!has_failed.exchange(true)) first = std::current_exception();
    if (is_final) session_.is_given_up = true;
  };
  const auto serve = [&](Client& client) {
    try {
      for (std::size_t i = 0; !has_failed && (i = next++) < count;) work(i, client);
    } catch (const Failure& failure) {
      fail(failure.finding().code != Code::input_changed);
    } catch (...) {
      fail(true);
    }
  };
  std::vector<std::thread> threads;
  try {
    for (std::size_t i = 1; i < std::min(count, clients_.size()); ++i) {
      threads.emplace_back(serve, std::ref(clients_[i]));
    }
  } catch (const std::system_error&) {
    // Fewer threads do the same work.
  }
  serve(clients_.front());
  for (std::thread& thread : threads) thread.join();
  session_.is_given_up = false;
  if (first) std::rethrow_exception(first);
}

}  // namespace haul::server
