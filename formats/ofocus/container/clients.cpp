#include "formats/ofocus/container/clients.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/text/encoding.hpp"
#include "formats/ofocus/native/plist.hpp"

namespace haul::ofocus {
namespace {

/// Null if it cannot be read: a `.client` file is no part of the database, so that is no damage.
Value read_client(const FileTree& tree, const std::string& path) {
  Value client;
  Findings ignored;
  report_damage(path, ignored, [&] {
    const std::string bytes = tree.read(path);
    std::string storage;
    const std::string_view text = decode_document(bytes, storage);
    if (!nests_too_deep(text)) client = read_plist(Xml(std::string(text)).root());
  });
  return client;
}

Finding missing_tail(const std::string& path, std::string_view device, std::string_view tail) {
  return {.code = Code::missing_tail,
          .message = fmt::format("{} says that {} has seen the transaction {}, which is not here: "
                                 "the latest changes may be missing.",
                                 path, device, tail),
          .advice = "Sync that device, or copy the bundle from it.",
          .file = path};
}

}  // namespace

std::vector<Survey::Device> survey_devices(const FileTree& tree, const Bundle& bundle,
                                           const Graph& graph,
                                           const std::vector<Transaction>& history,
                                           Findings& findings) {
  struct Newest {
    std::string path;
    Time stamp;
    Value client;
  };
  std::map<std::string, Newest> newest;
  for (const std::string& path : bundle.clients) {  // Sorted, and so in order of time.
    const std::optional<ClientName> name = ClientName::parse(path);
    const Value client = read_client(tree, path);
    if (!name || !client.is<Object>()) continue;
    const std::string_view id = client["clientIdentifier"].text();
    newest[id.empty() ? name->id : std::string(id)] = {path, name->stamp, client};
  }

  std::vector<Survey::Device> devices;
  IdTable<bool> known;
  for (const auto& [id, file] : newest) {
    const std::string_view name = file.client["name"].empty() ? id : file.client["name"].text();
    Survey::Device device{std::string(name),
                          file.client["lastSyncDate"].time().value_or(file.stamp)};
    std::vector<Text> tails;
    for (const Value& tail : file.client["tailIdentifiers"].items())
      tails.push_back(tail.shared_text());
    const auto lost = std::find_if(tails.begin(), tails.end(),
                                   [&](const Text& tail) { return !graph.knows(tail); });
    if (lost != tails.end()) {
      findings.push_back(missing_tail(file.path, name, *lost));
    } else if (!tails.empty()) {
      device.behind = graph.count_after(tails);
    }
    devices.push_back(std::move(device));
    known.intern(name);
    known.intern(file.client["HardwareModel"].shared_text());
  }
  for (Survey::Device& device : devices_in(history)) {
    if (!known.contains(device.name)) devices.push_back(std::move(device));
  }
  return devices;
}

}  // namespace haul::ofocus
