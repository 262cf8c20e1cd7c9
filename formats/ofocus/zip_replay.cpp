#include "formats/ofocus/zip_replay.hpp"

#include <optional>
#include <utility>

#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "formats/ofocus/native/document.hpp"

namespace haul::ofocus {
namespace {

struct Loaded {
  std::optional<Document> document;
  Entries entries;
  Findings findings;
};

Contents unpack(const Input& input, const std::string& path, UnpackBudget& budget,
                Findings& findings) {
  if (input.file.empty()) return read_contents(input.tree, path, budget, findings);
  const std::unique_ptr<File> file = input.tree->open(path);
  budget.admit(path, file->size(), file->packed_size());
  Contents contents{Bytes(static_cast<std::size_t>(file->size()))};
  file->read_at(0, contents.xml.span());
  return contents;
}

Loaded load(const Input& input, const std::string& path, UnpackBudget& budget) {
  Loaded zip;
  report_damage(path, zip.findings, [&] {
    Contents contents = unpack(input, path, budget, zip.findings);
    zip.document = read_document(contents.xml.view(), path, zip.findings);
    zip.entries = std::move(contents.entries);
  });
  return zip;
}

}  // namespace

void replay_zips(const Input& input, const Graph& graph, bool size_limits, Replayer& replayer,
                 Findings& findings, Progress& progress) {
  UnpackBudget budget(size_limits, [&] {
    std::vector<std::string_view> paths;
    for (const std::size_t zip : graph.order()) paths.emplace_back(graph.zips()[zip].path);
    return packed_size_of(*input.tree, paths);
  });
  std::vector<Loaded> zips(graph.order().size());
  const auto parse = [&](std::size_t i) {
    zips[i] = load(input, graph.at(i).path, budget);
    progress.advance();
  };
  const auto replay = [&](std::size_t i) {
    Loaded zip = std::exchange(zips[i], {});
    findings.insert(findings.end(), zip.findings.begin(), zip.findings.end());
    if (!zip.document) return;
    if (i == 0) replayer.reserve(zips.size(), *zip.document);
    replayer.replay(graph.at(i), graph.parents_of(graph.at(i)), *zip.document,
                    std::move(zip.entries), has_errors(zip.findings));
  };
  progress.begin("Reading", zips.size());
  parallel_then_in_order(zips.size(), 8, parse, replay);
}

}  // namespace haul::ofocus
