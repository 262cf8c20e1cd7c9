#pragma once

#include <gmock/gmock.h>
#include <libical/ical.h>

#include <map>
#include <memory>
#include <string>

#include "core/text/ascii.hpp"
#include "formats/ics/format.hpp"
#include "tests/support/exports.hpp"

namespace haul::exports {

/// An export as libical reads it, which must be without an error.
class Parsed {
 public:
  explicit Parsed(const Database& database, const std::string& zone = "America/Denver")
      : result_(write(ics::format(), database, {.zone = zone})),
        calendar_(icalparser_parse_string(result_.text().c_str()), icalcomponent_free) {
    EXPECT_EQ(icalrestriction_check(calendar_.get()), 1);
    EXPECT_EQ(icalcomponent_count_errors(calendar_.get()), 0)
        << icalcomponent_as_ical_string(calendar_.get());
    for (auto* todo = icalcomponent_get_first_component(calendar_.get(), ICAL_VTODO_COMPONENT);
         todo != nullptr;
         todo = icalcomponent_get_next_component(calendar_.get(), ICAL_VTODO_COMPONENT)) {
      todos_[icalcomponent_get_uid(todo)] = todo;
    }
  }

  const Result& result() const { return result_; }
  icalcomponent* calendar() const { return calendar_.get(); }
  std::size_t size() const { return todos_.size(); }
  icalcomponent* todo(const std::string& uid) const { return todos_.at(uid); }
  /// The to-do as libical writes it again.
  std::string text(const std::string& uid) const {
    return replace_all(icalcomponent_as_ical_string(todo(uid)), "\r\n", "\n");
  }

 private:
  Result result_;
  std::unique_ptr<icalcomponent, void (*)(icalcomponent*)> calendar_;
  std::map<std::string, icalcomponent*> todos_;
};

}  // namespace haul::exports
