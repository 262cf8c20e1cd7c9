#include "converters/output/memory.hpp"

#include <sys/stat.h>

#include <cerrno>
#include <cstdlib>

#include "converters/output/pending_output.hpp"
#include "core/io/disk_sink.hpp"
#include "core/io/folder_tree.hpp"
#include "core/io/path.hpp"
#include "core/model/ids.hpp"
#include "core/text/encoding.hpp"
#include "core/value/json.hpp"

namespace haul {
namespace {

/// Empty unless it is an absolute path.
std::string path_from(const char* variable) {
  const char* value = std::getenv(variable);  // NOLINT(concurrency-mt-unsafe)
  return value != nullptr && value[0] == '/' ? value : "";
}

std::string file_for(const std::string& place) {
  return "sync-" + derive_id({"memory", place}).str() + ".json";
}

}  // namespace

std::string usual_memory_folder() {
  if (const std::string state = path_from("XDG_STATE_HOME"); !state.empty())
    return join_path(state, "taskhaul");
  const std::string home = path_from("HOME");
  return home.empty() ? "" : join_path(home, ".local/state/taskhaul");
}

Value recall(const std::string& memory_folder, const std::string& place) {
  try {
    return parse_json(folder_tree(memory_folder)->read(file_for(place)), place)["memory"];
  } catch (const std::exception&) {
    return {};
  }
}

void memorise(const std::string& memory_folder, const std::string& place, const Value& memory) {
  if (memory_folder.empty()) throw Failure(cannot_write("The home folder", ENOENT));
  for (std::size_t end = 0; end != std::string::npos;) {
    end = memory_folder.find('/', end + 1);
    mkdir(memory_folder.substr(0, end).c_str(), S_IRWXU);
  }
  const auto output =
      stage_output(join_path(memory_folder, file_for(place)), {.replace = true, .has_turn = true});
  output->file().write(to_indented_json(Object{{"path", mend_utf8(place)}, {"memory", memory}}) +
                       "\n");
  output->commit();
}

}  // namespace haul
