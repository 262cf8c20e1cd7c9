#include "converters/output/replacement.hpp"

#include <fmt/format.h>

#include <cerrno>

#include "converters/output/place.hpp"
#include "core/io/disk_sink.hpp"

namespace haul {
namespace {

/// For a system without an exchanging rename. The old output steps aside under a name that shows
/// and that no later run clears away, so even a kill between the two renames does not lose it.
void replace_in_two_steps(const Replacement& step) {
  const std::string aside = free_name(step.place, "previous");
  if (step.disk.rename(step.place, aside) != 0) throw Failure(cannot_write(step.name, errno));
  if (step.disk.rename(step.staged, step.place) != 0) {
    Finding finding = cannot_write(step.name, errno);
    if (step.disk.rename(aside, step.place) != 0) {
      finding.advice = fmt::format("The old output is intact as {}; rename it back.", aside);
    }
    throw Failure(std::move(finding));
  }
  // If this fails, the old output merely stays beside the new one.
  step.disk.rename(aside, step.staged);
}

}  // namespace

void Replacement::move_in() const {
  if (disk.rename_exclusively(staged, place) == 0) return;
  if (errno != EEXIST && !is_unsupported(errno)) throw Failure(cannot_write(name, errno));
  if (occupant_of(place) != Occupant::nothing) throw Failure(output_exists(name));
  if (disk.rename(staged, place) != 0) throw Failure(cannot_write(name, errno));
}

void Replacement::replace() const {
  const Occupant old = occupant_of(place);
  if (old == Occupant::nothing) return move_in();
  if (old == Occupant::other) throw Failure(output_exists(name));
  if (old == Occupant::file && occupant_of(staged) == Occupant::file) {
    if (disk.rename(staged, place) != 0) throw Failure(cannot_write(name, errno));
    return;
  }
  if (disk.exchange(staged, place) == 0) return;
  if (!is_unsupported(errno)) throw Failure(cannot_write(name, errno));
  replace_in_two_steps(*this);
}

}  // namespace haul
