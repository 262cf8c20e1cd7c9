// A zip of a folder.

#include "core/zip/zip_tree.hpp"
#include "fuzz/harness.hpp"

void haul::fuzz::try_input(const std::string& bytes) {
  const auto tree = zip_tree(memory_file(bytes), "in.zip");
  for (const std::string& path : tree->paths()) {
    Findings findings;
    report_damage(path, findings, [&] {
      const std::unique_ptr<File> file = tree->open(path);
      std::string start(std::min<std::size_t>(file->size(), 100'000), '\0');
      file->read_at(0, start);
    });
  }
}
