#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "converters/host.hpp"
#include "converters/input/server/client.hpp"
#include "converters/input/server/download_space.hpp"
#include "converters/input/server/folder_listing.hpp"

namespace haul::server {

struct RemoteFile {
  Url url;
  Entry entry;
  bool is_listed = true;
};

/// What lay at an address when it was listed.
struct Contents {
  Url folder;
  std::string file;  ///< If the address is a file's: its name in `folder`, which was not listed.
  std::map<std::string, RemoteFile, std::less<>> files;  ///< By path.
  /// Addresses that lead outside, each with the path of the folder that listed it.
  std::vector<std::pair<std::string, std::string>> outside;
};

/// One address on a WebDAV server, which is only ever read. Safe to use from several threads.
///
/// Its methods throw a Failure that is never of damage. One of `input-changed` says that the server
/// no longer has what it listed, and that listing it again may help.
class Server {
 public:
  /// Asks the host for the account's password, but does not connect yet.
  Server(const std::string& address, const ServerAccess& access, bool size_limits, Host& host);

  const std::shared_ptr<const Secret>& password() const { return session_.password; }

  Contents list();
  /// Fetches those that have not been fetched in this version, several at once.
  void download(const std::vector<const RemoteFile*>& files, Progress& progress);
  /// Fetches the file if need be. Null if it was not listed, and is not there.
  std::unique_ptr<File> open(const RemoteFile& file);

 private:
  class Walk;
  using Download = std::shared_ptr<const DownloadSpace::Download>;

  static std::string key_of(const RemoteFile& file);
  Download fetch(const RemoteFile& file, Client& client, Progress& progress);
  /// Calls `work` for each number below `count`. The first exception ends the rest.
  void share_out(std::size_t count, const std::function<void(std::size_t, Client&)>& work);

  std::string address_;
  bool size_limits_;
  Session session_;
  std::shared_ptr<DownloadSpace> space_;
  std::mutex mutex_;
  std::deque<Client> clients_;
  std::map<std::string, Download> downloads_;
};

}  // namespace haul::server
