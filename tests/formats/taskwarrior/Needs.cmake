target_link_libraries(test_taskwarrior PRIVATE SQLite::SQLite3)
