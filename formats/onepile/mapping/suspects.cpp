#include "formats/onepile/mapping/suspects.hpp"

#include "core/model/suspects.hpp"
#include "core/text/ascii.hpp"
#include "core/text/encoding.hpp"
#include "formats/onepile/container/workspace.hpp"

namespace haul::onepile {
namespace {

std::vector<std::string> ids_in(std::string_view bytes, const IdMap& to_model) {
  constexpr std::string_view kKey = "\"_id\"";
  IdTable<bool> ids;
  for (std::size_t at = bytes.find(kKey); at != std::string_view::npos;
       at = bytes.find(kKey, at + 1)) {
    const std::vector<std::string_view> pieces = split(bytes.substr(at + kKey.size(), 80), '"');
    if (pieces.size() > 2 && trim(pieces[0]) == ":") ids.intern(to_model(mend_utf8(pieces[1])));
  }
  std::vector<std::string> list;
  for (const auto& row : ids) list.push_back(row.id.str());
  return list;
}

}  // namespace

void name_suspects(const FileTree& tree, const IdMap& to_model, Findings& findings) {
  for (Finding& finding : findings) {
    const bool is_about_content =
        finding.code == Code::checksum_mismatch || finding.code == Code::unreadable_file;
    if (!is_about_content || Place::parse(finding.file).value_or(Place()).folder != kTransactions)
      continue;
    std::string bytes;
    Findings ignored;
    report_damage(finding.file, ignored, [&] { tree.open(finding.file)->read_all(bytes); });
    suspect_records(finding, ids_in(bytes, to_model));
  }
}

}  // namespace haul::onepile
