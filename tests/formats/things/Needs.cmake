target_link_libraries(test_things PRIVATE SQLite::SQLite3)
