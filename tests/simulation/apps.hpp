#pragma once

#include <string>
#include <vector>

#include "core/io/memory.hpp"
#include "core/model/record.hpp"

// Stand-ins for what edits a database between syncs: the two apps, and a script that edits an
// archive. They write native files with none of the product's writers.

namespace haul::simulation {

/// What a person does to one record.
struct Edit {
  enum class Action : std::uint8_t { add, rename, estimate, move, attach, remove };

  Action action;
  std::string id;
  Kind kind = Kind::task;
  std::string text;  ///< The title, the minutes, or the parent.
};

/// Makes the edits as one transaction of `device`, whose clock shows `time`. `name` is unique.
void edit_as_app(std::string_view format, FileMap& files, const std::vector<Edit>& edits, Time time,
                 const std::string& name, int device);

/// Folds a bundle into its base and purges its unused attachments, as OmniFocus does.
void compact(FileMap& bundle, const std::string& name);

}  // namespace haul::simulation
