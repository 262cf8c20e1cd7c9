target_link_libraries(test_ics PRIVATE PkgConfig::ical)
