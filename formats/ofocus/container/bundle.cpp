#include "formats/ofocus/container/bundle.hpp"

#include <fmt/format.h>

#include "core/text/ascii.hpp"

namespace haul::ofocus {
namespace {

Role role_unless_zip(std::string_view path) {
  if (path.find("-write-in-progress-") != std::string_view::npos) return Role::unfinished;
  const std::size_t slash = path.rfind('/');
  if (slash != std::string_view::npos) {
    const bool is_data = path.substr(0, slash) == "data" && to_lower(path).ends_with(".zip") &&
                         is_transaction_id(path.substr(slash + 1));
    return is_data ? Role::data : Role::stray;
  }
  if (ClientName::parse(path)) return Role::client;
  if (path.ends_with(kCapabilitySuffix) && is_transaction_id(path)) return Role::capability;
  return path.ends_with(".inbox") ? Role::mail_drop : Role::stray;
}

}  // namespace

Role role_of(std::string_view path) {
  return ZipName::parse(path) ? Role::zip : role_unless_zip(path);
}

Bundle::Bundle(const FileTree& tree) {
  for (const std::string& path : tree.paths()) {
    if (std::optional<ZipName> name = ZipName::parse(path)) {
      zips.push_back({path, std::move(*name)});
      continue;
    }
    switch (role_unless_zip(path)) {
      case Role::client:
        clients.push_back(path);
        break;
      case Role::capability:
        capabilities.push_back(path);
        break;
      case Role::data:
        data.push_back(path);
        break;
      default:
        others.push_back(path);
    }
  }
}

Finding left_behind(const std::string& path) {
  Finding finding{.code = Code::file_left_behind, .file = path};
  const char* what = "is not part of the database";
  switch (role_of(path)) {
    case Role::client:
      what = "only records a device's last sync";
      finding.severity = Severity::note;
      break;
    case Role::data:
      what = "holds an attachment that no record refers to";
      break;
    case Role::unfinished:
      what = "is an upload that never finished";
      break;
    case Role::mail_drop:
      what = "is a Mail Drop item that was never delivered";
      finding.advice = "Sync OmniFocus once to take it in, then convert again.";
      break;
    default:
      break;
  }
  finding.message = fmt::format("{} {}, and stays behind.", path, what);
  return finding;
}

}  // namespace haul::ofocus
